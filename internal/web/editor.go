package web

type editor struct{}

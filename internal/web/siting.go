package web

import (
	"github.com/a-h/templ"

	"gridwright/internal/web/siting"
)

// sited reports whether there is a plan for data centres to show. The outcome may be nil.
func (o *outcome) sited() bool { return o != nil && o.siting != nil && o.HasPlan() }

func (o *outcome) asSiting() siting.Outcome {
	if o == nil {
		return siting.Outcome{}
	}
	return siting.Outcome{Opened: o.Opened, Siting: o.siting}
}

func (a *App) caseView() templ.Component {
	if c := a.input.c; c != nil && c.Siting != nil {
		return templ.Join(siting.Case(c), outages(c))
	}
	return feederView(a)
}

package parts

import (
	"slices"
	"strings"
)

// Term is a word of the trade, and what it means.
type Term struct {
	Name, Meaning string
	spelt         string // how it is found in a view, in lower case, if not as its name
}

var terms = []Term{
	{Name: "Avoided shedding", Meaning: "The worth of the load that would be cut off with nothing built, at the value of lost load. It is a gain to customers, and not cash."},
	{Name: "Bound", spelt: " bound", Meaning: "A cost that no plan can go below. A proved bound holds for every plan; a local one only near this plan's power flows."},
	{Name: "Bus", spelt: " bus", Meaning: "A point of the network, where lines meet and where loads, generators and batteries connect."},
	{Name: "Candidate", Meaning: "Something that the plan may build, and need not."},
	{Name: "Curtailment", Meaning: "Wind or sun that is available and is not used."},
	{Name: "Day-ahead plan", Meaning: "The power that the feeder undertakes, a day before, to draw in each step."},
	{Name: "Deferral", Meaning: "What is gained by paying for an upgrade later."},
	{Name: "Dispatch error left", Meaning: "How much of the departure from the day-ahead plan remains once batteries smooth it."},
	{Name: "Exact power flow", Meaning: "The full AC equations of the network, with no simplification. Every plan is checked against them."},
	{Name: "Feeder", Meaning: "The tree of lines that carries power from one substation to its customers."},
	{Name: "Gap", Meaning: "The most by which a better plan could still undercut this one."},
	{Name: "Hosting capacity", Meaning: "How much more generation or load a bus can take before a limit is broken."},
	{Name: "Internal rate of return", Meaning: "The discount rate at which the plan would just break even."},
	{Name: "kVA", spelt: " kva", Meaning: "Apparent power: real and reactive power together. It is what heats a line."},
	{Name: "Loading", Meaning: "What a line carries, as a share of its rating. Above 100% it overheats."},
	{Name: "Module", Meaning: "A block of servers that a data centre buys as one."},
	{Name: "Net present value", Meaning: "All gains less all costs, each discounted to today. Above 0, the plan pays."},
	{Name: "Objective", Meaning: "What the search minimises where weights or steering terms are set. It is not money that anyone pays."},
	{Name: "p.u.", Meaning: "Per unit: a voltage as a share of its nominal value, so 0.95 is 5% low."},
	{Name: "Payback", Meaning: "The time until the gains have covered the purchases."},
	{Name: "Present value", Meaning: "Money of later years, discounted to what it is worth today."},
	{Name: "Reactive power", Meaning: "Power, in kvar, that swings to and fro without doing work. It loads lines and moves voltages."},
	{Name: "Scenario", Meaning: "One way in which a day may turn out, with its probability."},
	{Name: "Shedding", Meaning: "Cutting customers off, because the network cannot supply them within its limits."},
	{Name: "State of charge", Meaning: "The energy that a battery holds."},
	{Name: "Total cost", Meaning: "Purchases, upkeep, energy and lost load over the whole horizon, discounted to today."},
	{Name: "Unserved energy", Meaning: "Energy that customers want and do not get, averaged over what may happen in a year."},
	{Name: "Value of lost load", Meaning: "What each kWh that is not delivered is taken to cost its customer."},
}

func meaningOf(label string) string {
	if i := slices.IndexFunc(terms, func(t Term) bool { return t.Name == label }); i >= 0 {
		return terms[i].Meaning
	}
	return ""
}

// TermsIn lists the terms that the text of some HTML uses.
func TermsIn(html string) (used []Term) {
	var visible strings.Builder
	for html != "" {
		var tag string
		tag, html, _ = strings.Cut(html, ">")
		if text, _, _ := strings.Cut(html, "<"); !strings.HasSuffix(tag, "<title") && strings.IndexFunc(text, func(r rune) bool { return r > '9' }) >= 0 {
			visible.WriteString(" " + text)
		}
	}
	text := strings.ToLower(visible.String())
	for _, t := range terms {
		if t.spelt == "" {
			t.spelt = strings.ToLower(t.Name)
		}
		if strings.Contains(text, t.spelt) {
			used = append(used, t)
		}
	}
	return used
}

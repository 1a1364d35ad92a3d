package matpower_test

import (
	"strings"
	"testing"

	"gridwright/internal/core/matpower"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
)

const source = `function mpc = tiny
mpc.version = '2';
mpc.baseMVA = 20/2;
%{
mpc.baseMVA = 1;
%}
mpc.bus = [ % in kVA
	1	3	0	0	0	0	1	1	0	20/sqrt(4)	1	1	1;
	2	1	500	0	0	0.1	1	1	0	10	1	1.1	1 - 0.1
];
mpc.gen = [1 0 0 9 -9 1.02 1 1 9 0; 2, 0, 0, 0.05, -0.02, 1, 1, 1, 0.2, 0];
mpc.branch = [1 2 3 4 0 2 0 0 0 0 1 -360 360];
mpc.gencost = [2 0 0 3 0 20 0; 2 0 0 3 50 40 7];
mpc.bus_name = {'a%'; 'b'};
[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
    VA, BASE_KV] = idx_bus;
Zbase = mpc.bus(1, BASE_KV)^2 / mpc.baseMVA;
mpc.branch(:, [3 4]) = mpc.branch(:, [3 4]) / Zbase;
mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(0.8)) / 1e3;
mpc.bus(:, PD) = mpc.bus(:, PD) * 0.8 / 1e3;
`

func TestConversionsAtTheEndOfAFileAreWorkedOut(t *testing.T) {
	var problems table.Problems
	files := matpower.Tables("tiny.m", []byte(source), &problems)
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	fixture.Contains(t, string(files["buses.csv"]), "\n2,10,400,300,100,0.9,1.1\n")
	fixture.Contains(t, string(files["lines.csv"]), "\nL1-2,1,2,3,4,0,,2000,closed\n")
	fixture.Contains(t, string(files["generators.csv"]), "\nG2,2,200,0,50,-20,0.04,5e-05\n")
	fixture.Contains(t, string(files["settings.csv"]), "slack_bus,1\nslack_voltage_pu,1.02")
}

func TestWhatIsNotDataIsRefusedWithItsLine(t *testing.T) {
	for _, statement := range []string{"system('ls');", "if true", "mpc.bus(3, PD) = 1;", "mpc.bus = scale_load(2, mpc.bus);", "x = [1 2; 3];", "x = (1"} {
		var problems table.Problems
		if files := matpower.Tables("tiny.m", []byte(source+statement), &problems); files != nil || problems[0].Row != strings.Count(source, "\n")+1 {
			t.Errorf("%q: got %s", statement, problems)
		}
	}
}

func TestKnownPowerFlows(t *testing.T) {
	for name, want := range map[string]struct {
		lossKW, vMin float64
		bus          string
	}{"case33bw": {202.68, 0.9131, "18"}, "case69": {224.99, 0.9092, "65"}, "case118zh": {1298.09, 0.8688, "77"}} {
		got, problems := planner.PowerFlow(fixture.Shared(t, "data/matpower/"+name+".m"))
		if got == nil || got.VMinBus != want.bus {
			t.Fatal(name, got, problems)
		}
		fixture.Near(t, name+"'s loss", got.LossKW, want.lossKW, 0.005)
		fixture.Near(t, name+"'s lowest voltage", got.VMin, want.vMin, 0.00005)
	}
}

func TestWhatHasNoPlaceIsListed(t *testing.T) {
	var problems table.Problems
	matpower.Tables("tiny.m", []byte(source+"mpc.bus(2, GS) = 1; mpc.branch(1, 10) = 30; mpc.gen(end, 8) = 0; mpc.dcline = [1 2 1];"), &problems)
	fixture.Contains(t, problems.String(), "active power of a shunt (at bus 2)", "phase shift", "out of service (G2)", "mpc.dcline")
}

func TestAnotherNameRangesAndPiecewiseCosts(t *testing.T) {
	var problems table.Problems
	other := strings.ReplaceAll(source+"mpc.bus(:, PD:QD) = 2 * mpc.bus(:, PD:QD); mpc.gencost = [1 0 0 2 0 0 1 1; 1 0 0 2 0.1 5 0.2 8];", "mpc", "net")
	files := matpower.GridTables("tiny.m", []byte(other), &problems)
	fixture.Contains(t, string(files["buses.csv"]), "\n2,10,800,600,")
	fixture.Contains(t, string(files["generators.csv"]), "\nG1,1,9000,", "\nG2,2,200,0,50,-20,0.03,0\n")
}

func FuzzTables(f *testing.F) {
	f.Add([]byte(source))
	f.Fuzz(func(t *testing.T, data []byte) {
		var problems table.Problems
		if matpower.Tables("fuzz.m", data, &problems) == nil && !problems.Blocking() {
			t.Fatal("a file was refused without a reason")
		}
	})
}

func TestAGeneratorWithNoCostIsPointedOut(t *testing.T) {
	var problems table.Problems
	matpower.Tables("tiny.m", []byte(strings.Replace(source, "mpc.gencost", "% mpc.gencost", 1)), &problems)
	fixture.Contains(t, problems.String(), "runs for free (G2)")
}

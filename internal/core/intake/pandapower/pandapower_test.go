package pandapower_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gridwright/internal/core/intake"
	"gridwright/internal/core/intake/pandapower"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
)

// stored returns a column of one of the file's tables.
func stored(t *testing.T, data []byte, frame, column string) (values map[int]float64, order []int) {
	var net struct {
		Object map[string]json.RawMessage `json:"_object"`
	}
	var wrapped struct {
		Object string `json:"_object"`
	}
	var split struct {
		Columns []string
		Index   []int
		Data    [][]any
	}
	if json.Unmarshal(data, &net) != nil || json.Unmarshal(net.Object[frame], &wrapped) != nil || json.Unmarshal([]byte(wrapped.Object), &split) != nil {
		t.Fatal("cannot read", frame)
	}
	values = map[int]float64{}
	for i, row := range split.Data {
		values[split.Index[i]] = row[slices.Index(split.Columns, column)].(float64)
	}
	return values, split.Index
}

func TestVoltagesAreThoseThatPandapowerStored(t *testing.T) {
	// Iron losses are left out, and only the second network has any.
	for name, want := range map[string]struct{ pu, ironKW float64 }{"cigre_mv.json": {1e-7, 0}, "mv_oberrhein.json": {3e-5, 58}} {
		files := fixture.Shared(t, "data/as-saved/pandapower/"+name)
		c, problems := intake.Read(files, intake.ForNetwork).Check()
		if c == nil {
			t.Fatal(name, problems)
		}
		loads, state := make([]complex128, len(c.Buses)), powerflow.NewState(c)
		for i, bus := range c.Buses {
			loads[i] = complex(bus.LoadKW, bus.LoadKvar)
		}
		_, buses := stored(t, files[name], "bus", "vn_kv")
		sites, _ := stored(t, files[name], "sgen", "bus")
		outputs, _ := stored(t, files[name], "res_sgen", "p_mw")
		for i, mw := range outputs {
			loads[slices.Index(buses, int(sites[i]))] -= complex(1000*mw, 0)
		}
		draw, err := powerflow.Exact(c, c.Trees(nil)[0], loads, c.SlackVoltage, state)
		if err != nil {
			t.Fatal(err)
		}
		voltages, _ := stored(t, files[name], "res_bus", "vm_pu")
		for i, number := range buses {
			fixture.Near(t, name+", "+c.Buses[i].Name, state.Voltage[i], voltages[number], want.pu)
		}
		supplied := 0.0
		imports, _ := stored(t, files[name], "res_ext_grid", "p_mw")
		for _, mw := range imports {
			supplied += 1000 * mw
		}
		fixture.Near(t, name+"'s import", real(draw.Power)+want.ironKW, supplied, 0.01+want.ironKW/10) // they go with the square of voltage
	}
	got, _ := planner.PowerFlow(fixture.Shared(t, "data/as-saved/pandapower/case33bw.json"))
	fixture.Near(t, "case33bw's loss", got.LossKW, 202.68, 0.005)
}

// network writes tables that are given as a header and rows of JSON values, with " | " between them.
func network(tables map[string]string) []byte {
	members := map[string]any{"f_hz": 50}
	for name, text := range tables {
		rows := strings.Split(text, " | ")
		var index []string
		for i := range rows[1:] {
			index = append(index, fmt.Sprint(i))
		}
		members[name] = map[string]string{"_class": "DataFrame", "_object": fmt.Sprintf(`{"columns":["%s"],"index":[%s],"data":[[%s]]}`,
			strings.ReplaceAll(rows[0], ",", `","`), strings.Join(index, ","), strings.Join(rows[1:], "],["))}
	}
	data, _ := json.Marshal(map[string]any{"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": members})
	return data
}

var small = map[string]string{
	"bus":      "vn_kv,in_service | 20,true | 0.4,true | 0.4,true | 0.4,false | 0.4,true",
	"ext_grid": "bus,vm_pu | 0,1.0",
	"trafo": "hv_bus,lv_bus,sn_mva,vn_hv_kv,vn_lv_kv,vk_percent,vkr_percent,tap_side,tap_pos,tap_neutral,tap_step_percent,parallel" +
		` | 0,1,0.5,20,0.4,5,3,"lv",2,0,2.5,2`,
	"switch":  `bus,element,et,closed | 1,2,"b",true | 2,4,"b",false`,
	"load":    "name,bus,p_mw,q_mvar,scaling,in_service | null,2,0.2,0.1,0.5,true | \"Mill\",2,9,NaN,1,false | null,4,0.007,0,1,true",
	"shunt":   "bus,q_mvar,step,vn_kv | 2,-0.01,2,0.8",
	"storage": "bus,p_mw,max_e_mwh | 2,-0.05,0.1",
	"dcline":  "from_bus,to_bus | 0,1",
}

func TestASmallNetworkByHand(t *testing.T) {
	r := intake.Read(table.Files{"net.json": network(small)}, intake.ForNetwork)
	files := r.Tables()
	// 3% and 4% of (1.05 × 20 kV)² / 1 MVA; the low side's tap is its inverse on the high side.
	fixture.Contains(t, string(files["lines.csv"]), "trafo 0,0,1,13.23,17.64,0,0.952380952381,1000,,closed\n", "switch 0,1,2,0,0,")
	fixture.Contains(t, string(files["buses.csv"]), "\n2,0.4,100,50,5,")
	fixture.Contains(t, string(files["storage.csv"]), "storage 0,2,50,100")
	fixture.Contains(t, r.Findings().String(), "its table dcline", "out of service (bus 3 and Mill)", "no closed line feeds bus 4, with 7 kW")
}

func TestThreeWindingsKeepTheirShortCircuitImpedances(t *testing.T) {
	data := network(map[string]string{"bus": "vn_kv | 100 | 20 | 10", "ext_grid": "bus | 0",
		"trafo3w": "hv_bus,mv_bus,lv_bus,vn_hv_kv,vn_mv_kv,vn_lv_kv,sn_hv_mva,sn_mv_mva,sn_lv_mva,vk_hv_percent,vk_mv_percent,vk_lv_percent,vkr_hv_percent,vkr_mv_percent,vkr_lv_percent" +
			" | 0,1,2,100,20,10,40,20,10,10,4,12,0,0,0"})
	c, problems := intake.Read(table.Files{"net.json": data}, intake.ForNetwork).Check()
	if c == nil {
		t.Fatal(problems)
	}
	for i, want := range []float64{0.10 / 20e3, 0.04 / 10e3, 0.12 / 10e3} { // per unit of 1 kVA
		fixture.Near(t, "the reactance between two sides", c.Lines[i].X+c.Lines[(i+1)%3].X, want, 1e-15)
	}
}

func FuzzTables(f *testing.F) {
	f.Add(network(small))
	f.Add([]byte(`{"_class":"pandapowerNet","_object":{"bus":{"_class":"DataFrame","_object":"{}"}}}`))
	f.Add(network(map[string]string{"bus": "vn_kv | null", "line": "from_bus,to_bus | 0," + fmt.Sprint(math.MaxInt32)}))
	f.Fuzz(func(t *testing.T, data []byte) {
		var problems table.Problems
		if pandapower.Tables("fuzz.json", data, &problems) == nil && !problems.Blocking() {
			t.Fatal("a file was refused without a reason")
		}
	})
}

package matpower

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// matrix is a value by rows. A number is a matrix with one cell.
type matrix [][]float64

func scalar(v float64) matrix   { return matrix{{v}} }
func (m matrix) isScalar() bool { return len(m) == 1 && len(m[0]) == 1 }

// parser works out a case file's assignments. It knows arithmetic and indexing, and nothing that could run a program.
// After the first fault it reads no further.
type parser struct {
	tokens []token
	values map[string]matrix
	result string // the name of the function's value and a dot, if it has one value
	depth  int
	work   int // cells computed
	fault  *syntaxFault
}

type syntaxFault struct {
	line    int
	message string
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.tokens[0]
	if t.kind != endOfFile {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) at(symbols ...string) bool {
	return p.peek().kind == symbol && slices.Contains(symbols, p.peek().text)
}

func (p *parser) accept(symbols ...string) bool {
	found := p.at(symbols...)
	if found {
		p.next()
	}
	return found
}

func (p *parser) fail(format string, arguments ...any) matrix {
	if p.fault == nil {
		p.fault = &syntaxFault{p.peek().line, fmt.Sprintf(format, arguments...)}
		p.tokens = p.tokens[len(p.tokens)-1:]
	}
	return scalar(1)
}

func (p *parser) expect(s string) {
	if !p.accept(s) {
		p.fail("%q is missing", s)
	}
}

// until reports whether there is more before a closing symbol, which it consumes.
func (p *parser) until(closing string) bool {
	if p.peek().kind == endOfFile {
		p.expect(closing)
		return false
	}
	return !p.accept(closing)
}

func (p *parser) file() {
	for p.peek().kind != endOfFile {
		switch t := p.next(); {
		case t.kind == symbol && strings.Contains(";,\n", t.text), t.text == "end":
		case t.text == "return":
			return
		case t.text == "function":
			if p.peek().kind == name {
				p.result = p.peek().text + "."
			}
			for p.until("\n") {
				p.next()
			}
		case t.text == "define_constants":
			for _, names := range columnNames {
				p.defineColumns(names, strings.Fields(names.order))
			}
		case t.text == "[":
			p.columnConstants()
		case t.kind == name && p.at("=", "("):
			p.assignment(t.text)
		default:
			p.fail("%q starts a statement that is not data", t.text)
		}
	}
}

// columns holds what one of MATPOWER's idx_ functions returns, in order, by its usual names.
type columns struct {
	order  string
	values []float64
}

var columnNames = map[string]columns{
	"idx_bus": {"PQ PV REF NONE BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN",
		[]float64{1, 2, 3, 4, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17}},
	"idx_brch": {"F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF QF PT QT MU_SF MU_ST ANGMIN ANGMAX MU_ANGMIN MU_ANGMAX",
		[]float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 14, 15, 16, 17, 18, 19, 12, 13, 20, 21}},
	"idx_gen":  {"GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN", []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}},
	"idx_cost": {"PW_LINEAR POLYNOMIAL MODEL STARTUP SHUTDOWN NCOST COST", []float64{1, 2, 1, 2, 3, 4, 5}},
}

func (p *parser) defineColumns(c columns, names []string) {
	for i, n := range names[:min(len(names), len(c.values))] {
		p.values[n] = scalar(c.values[i])
	}
}

func (p *parser) columnConstants() {
	var names []string
	for p.until("]") {
		if t := p.next(); t.text != "," {
			names = append(names, t.text)
		}
	}
	p.expect("=")
	c, known := columnNames[p.peek().text]
	if !known {
		p.fail("%q is a call, not data", p.peek().text)
	}
	p.next()
	p.defineColumns(c, names)
}

func (p *parser) assignment(target string) {
	if !p.accept("(") {
		p.expect("=")
		if p.accept("{") { // a list of names
			for p.until("}") {
				p.next()
			}
		} else if p.peek().kind == text {
			p.next()
		} else {
			p.values[target] = p.sum(false)
		}
		return
	}
	whole := p.values[target]
	rows, cols := p.indices(target, whole)
	p.expect("=")
	value := p.sum(false)
	if !value.isScalar() && (len(value) != len(rows) || len(value) > 0 && len(value[0]) != len(cols)) {
		p.fail("the two sides of the assignment differ in size")
	}
	if p.fault != nil {
		return
	}
	changed := whole.each(func(v float64) float64 { return v })
	for i, row := range rows {
		for j, col := range cols {
			changed[row][col] = value[i%len(value)][j%len(value[0])]
		}
	}
	p.values[target] = changed
}

// indices reads "rows, columns)", and returns them counted from 0.
func (p *parser) indices(of string, m matrix) (rows, cols []int) {
	if p.spend(m); len(m) == 0 || p.fault != nil {
		p.fail("%s has no values yet", of)
		return nil, nil
	}
	one := func(size int, closing string) (list []int) {
		if p.accept(":") {
			for i := range size {
				list = append(list, i)
			}
		} else {
			outer := p.values["end"]
			p.values["end"] = scalar(float64(size))
			picked := slices.Concat(p.sum(false)...)
			if p.accept(":") && len(picked) == 1 {
				for last := p.sum(false); last.isScalar() && picked[len(picked)-1]+1 <= last[0][0] && len(picked) <= size; {
					picked = append(picked, picked[len(picked)-1]+1)
				}
			}
			p.values["end"] = outer
			for _, v := range picked {
				if !(v >= 1 && v <= float64(size)) || len(list) == size {
					p.fail("%v is outside %s", v, of)
					return nil
				}
				list = append(list, int(v)-1)
			}
		}
		p.expect(closing)
		return list
	}
	return one(len(m), ","), one(len(m[0]), ")")
}

// spend stops a file that would keep the page busy for minutes.
func (p *parser) spend(m matrix) {
	const mostWork = 200_000_000
	if len(m) > 0 {
		p.work += len(m) * len(m[0])
	}
	if p.work > mostWork {
		p.fail("the file has too many statements on whole matrices")
	}
}

func (m matrix) each(f func(float64) float64) matrix {
	result := make(matrix, len(m))
	for i, row := range m {
		for _, v := range row {
			result[i] = append(result[i], f(v))
		}
	}
	return result
}

var operators = map[string]func(a, b float64) float64{
	"+": func(a, b float64) float64 { return a + b },
	"-": func(a, b float64) float64 { return a - b },
	"*": func(a, b float64) float64 { return a * b },
	"/": func(a, b float64) float64 { return a / b },
	"^": math.Pow,
}

var functions = map[string]func(float64) float64{
	"sqrt": math.Sqrt, "abs": math.Abs, "sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
}

func (p *parser) apply(operator string, a, b matrix) matrix {
	p.spend(a)
	p.spend(b)
	f := operators[strings.TrimPrefix(operator, ".")]
	cellwise := len(operator) == 2 || operator == "+" || operator == "-"
	switch {
	case b.isScalar() && (operator != "^" || a.isScalar()):
		return a.each(func(v float64) float64 { return f(v, b[0][0]) })
	case a.isScalar() && (cellwise || operator == "*"):
		return b.each(func(v float64) float64 { return f(a[0][0], v) })
	case !cellwise || len(a) != len(b) || len(a) == 0 || len(a[0]) != len(b[0]):
		return p.fail("%q between these matrices is not cell by cell", operator)
	}
	others := slices.Concat(b...)
	return a.each(func(v float64) float64 {
		v, others = f(v, others[0]), others[1:]
		return v
	})
}

// sum reads an expression. Inside brackets, "1 -2" is two cells and "1 - 2" is one.
func (p *parser) sum(inBrackets bool) matrix {
	value := p.product(inBrackets)
	for p.at("+", "-") && !(inBrackets && p.peek().spaced && !p.tokens[1].spaced) {
		value = p.apply(p.next().text, value, p.product(inBrackets))
	}
	return value
}

func (p *parser) product(inBrackets bool) matrix {
	value := p.signed(inBrackets)
	for p.at("*", "/", ".*", "./") {
		value = p.apply(p.next().text, value, p.signed(inBrackets))
	}
	return value
}

const deepestNesting = 100

func (p *parser) signed(inBrackets bool) matrix {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > deepestNesting {
		return p.fail("the expression is nested too deeply")
	}
	if p.at("+", "-") {
		return p.apply(p.next().text, scalar(0), p.signed(inBrackets))
	}
	value := p.operand(inBrackets)
	for p.at("^", ".^") {
		operator := p.next().text
		if p.accept("-") {
			value = p.apply(operator, value, p.apply("-", scalar(0), p.operand(inBrackets)))
		} else {
			value = p.apply(operator, value, p.operand(inBrackets))
		}
	}
	return value
}

func (p *parser) operand(inBrackets bool) matrix {
	switch t := p.peek(); {
	case t.kind == number:
		v, _ := strconv.ParseFloat(p.next().text, 64) // too large a number is infinite, as in MATLAB
		return scalar(v)
	case p.accept("("):
		value := p.sum(false)
		p.expect(")")
		return value
	case p.accept("["):
		return p.cells()
	case t.kind == name && functions[t.text] != nil:
		p.next()
		p.expect("(")
		value := p.sum(false).each(functions[t.text])
		p.expect(")")
		return value
	case t.kind == name && p.values[t.text] != nil:
		whole := p.values[p.next().text]
		if inBrackets && p.peek().spaced || !p.accept("(") {
			return whole
		}
		rows, cols := p.indices(t.text, whole)
		part := make(matrix, len(rows))
		for i, row := range rows {
			for _, col := range cols {
				part[i] = append(part[i], whole[row][col])
			}
		}
		return part
	default:
		return p.fail("%q is not a number or a known name", t.text)
	}
}

func (p *parser) cells() matrix {
	m, row := matrix{}, []float64(nil)
	for more := true; more; {
		if p.at(";", "\n", "]") && row != nil {
			if len(m) > 0 && len(row) != len(m[0]) {
				return p.fail("this row has %d values, and the first has %d", len(row), len(m[0]))
			}
			m, row = append(m, row), nil
		}
		if more = p.until("]"); more && !p.accept(";", "\n", ",") {
			cell := p.sum(true)
			if !cell.isScalar() {
				return p.fail("a cell holds more than one number")
			}
			row = append(row, cell[0][0])
		}
	}
	return m
}

package lp

// Key names a group of variables and rows in a way that holds from one model to the next.
type Key uint64

// NewKey packs a kind of group and two numbers, each below 2^28.
func NewKey(kind uint8, a, b int) Key { return Key(kind)<<56 | Key(a)<<28 | Key(b) }

type group struct {
	key                   Key
	firstColumn, firstRow int
}

// Group puts what is added from now on into the group of this key.
func (m *Model) Group(key Key) { m.groups = append(m.groups, group{key, len(m.Cost), len(m.RowLower)}) }

// The places of a variable or a row in a simplex basis.
const (
	AtLower int32 = iota
	Basic
	AtUpper
)

// Statuses is a basis in the order of one model's variables and rows.
type Statuses struct{ Columns, Rows []int32 }

// Basis is a simplex basis by group.
type Basis map[Key]Statuses

// part returns the statuses of the model's i-th group.
func (m *Model) part(all Statuses, i int) Statuses {
	columns, rows := len(all.Columns), len(all.Rows)
	if i+1 < len(m.groups) {
		columns, rows = min(columns, m.groups[i+1].firstColumn), min(rows, m.groups[i+1].firstRow)
	}
	g := m.groups[i]
	return Statuses{all.Columns[min(g.firstColumn, columns):columns], all.Rows[min(g.firstRow, rows):rows]}
}

func (m *Model) basisFrom(all Statuses) Basis {
	basis := make(Basis, len(m.groups))
	for i, g := range m.groups {
		basis[g.key] = m.part(all, i)
	}
	return basis
}

// statusesFrom starts what is new with its variables at a bound and its rows slack. The solver repairs the rest.
func (m *Model) statusesFrom(basis Basis) Statuses {
	all := Statuses{make([]int32, len(m.Cost)), make([]int32, len(m.RowLower))}
	for r := range all.Rows {
		all.Rows[r] = Basic
	}
	for i, g := range m.groups {
		if old, part := basis[g.key], m.part(all, i); len(old.Columns) == len(part.Columns) && len(old.Rows) == len(part.Rows) {
			copy(part.Columns, old.Columns)
			copy(part.Rows, old.Rows)
		}
	}
	return all
}

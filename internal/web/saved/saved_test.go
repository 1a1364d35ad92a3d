package saved

import (
	"bytes"
	"compress/gzip"
	"errors"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"gridwright/internal/core/table"
)

func TestAnyWorkComesBackAsItWas(t *testing.T) {
	files := rapid.MapOf(rapid.String(), rapid.SliceOfN(rapid.Byte(), 1, 20))
	rapid.Check(t, func(t *rapid.T) {
		w := &Work{Title: rapid.String().Draw(t, "title"), Case: files.Draw(t, "case"), Settings: [][2]string{{"years", "2"}},
			Run: &Run{Name: "mine", Seconds: 1.5, Files: files.Draw(t, "result")}}
		if got, err := FromFragment(w.Fragment() + "."); err != nil || !reflect.DeepEqual(got, w) {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func TestNoDamageGoesUnseen(t *testing.T) {
	w := &Work{Title: "A case", Case: table.Files{"buses.csv": []byte("bus,base_kv\nS,10\n")}}
	for _, packed := range [][]byte{w.Pack(), w.PackQuickly()} {
		for i := range packed {
			if _, err := Unpack(packed[:i]); !errors.Is(err, ErrDamaged) {
				t.Errorf("cut at %d: %v", i, err)
			}
			altered := bytes.Clone(packed)
			altered[i] ^= 0x10
			if got, err := Unpack(altered); err == nil && !reflect.DeepEqual(got, w) {
				t.Errorf("altered at %d, it reads as %+v", i, got)
			}
		}
	}
}

func TestAWrongHeaderIsRefusedWithItsReason(t *testing.T) {
	for header, want := range map[string]string{
		`{"format":2,"case":"of another shape"}`:     "format 2, from a later release",
		`{"title":"no format"}`:                      "damaged",
		`{"format":1,"parts":[5]}`:                   "damaged",
		`{"format":1,"parts":[-1]}`:                  "damaged",
		`{"format":1,"case":{"a":1},"parts":[0]}`:    "damaged",
		`{"format":1,"run":{"files":{"result":-1}}}`: "damaged",
	} {
		var packed bytes.Buffer
		zipped := gzip.NewWriter(&packed)
		zipped.Write([]byte(header + "\n"))
		zipped.Close()
		if _, err := Unpack(packed.Bytes()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", header, err)
		}
	}
}

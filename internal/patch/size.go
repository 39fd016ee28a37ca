package patch

import (
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// size counts a value's nodes and bytes, and gives up at the limits. Copies share memory, so a few dozen of them
// can describe a document that no machine could write out.
type size struct{ nodes, bytes int }

func (s *size) add(value any) error {
	if text, isText := value.(mark.Text); isText {
		for _, span := range text {
			s.bytes += len(span.Text)
		}
		value = nil
	}
	value, _ = mark.Peel(value)
	s.nodes++
	switch value := value.(type) {
	case string:
		s.bytes += len(value)
	case map[string]any:
		for key, member := range value {
			if s.bytes += len(key); s.add(member) != nil {
				break
			}
		}
	case []any:
		for _, item := range value {
			if s.add(item) != nil {
				break
			}
		}
	}
	if s.nodes > document.MaxNodes || s.bytes > document.MaxBytes {
		return fault.New("File is too large", "a file may hold %d MiB and a million nodes, and this one would hold more.",
			document.MaxBytes>>20)
	}
	return nil
}

package library

import "github.com/patchbay/terraform-provider-patchbay/internal/feature"

// fit is an ingress that an egress could be routed to.
type fit struct {
	feature, ingress string
}

// matcher finds fits among the newest versions. Egresses that ask for the same share one answer, and one that wants
// a certain feature looks at no other, so the work grows with the library and not with its square.
type matcher struct {
	all     []*Entry
	named   map[string][]*Entry
	answers map[demand][]fit
}

type demand struct {
	wants, scheme, protocol string
}

func (l *Library) matcher() *matcher {
	m := &matcher{named: map[string][]*Entry{}, answers: map[demand][]fit{}}
	for _, id := range l.IDs() {
		newest := &l.versions[id][0]
		m.all = append(m.all, newest)
		for _, identity := range newest.identities() {
			// An alias may repeat the id.
			if named := m.named[identity]; len(named) == 0 || named[len(named)-1] != newest {
				m.named[identity] = append(named, newest)
			}
		}
	}
	return m
}

func (e *Entry) identities() []string { return append([]string{e.ID}, e.Aliases...) }

// fits returns a shared list, in the order of ids and then of each feature's ingresses.
func (m *matcher) fits(egress feature.Egress) []fit {
	asked := demand{egress.Wants, egress.Scheme, egress.Protocol}
	fits, answered := m.answers[asked]
	if answered {
		return fits
	}
	candidates := m.all
	if egress.Wants != "" {
		candidates = m.named[egress.Wants]
	}
	for _, candidate := range candidates {
		for _, ingress := range candidate.Ingresses {
			if egress.Fits(candidate.identities(), ingress) {
				fits = append(fits, fit{candidate.ID, ingress.ID})
			}
		}
	}
	m.answers[asked] = fits
	return fits
}

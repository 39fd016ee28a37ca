package wiring

import "slices"

// group is a feature, or features that all reach each other through routes.
type group struct {
	nodes []*node
	// servers are the other groups that its features dial.
	servers []*group
	settled chan struct{}
}

// groupsOf finds the strongly connected components by Tarjan's method, which yields servers before their clients.
func groupsOf(nodes []*node) []*group {
	search := groupSearch{index: make(map[*node]int, len(nodes)), groupOf: make(map[*node]*group, len(nodes))}
	for _, n := range nodes {
		if _, visited := search.index[n]; !visited {
			search.visit(n)
		}
	}
	return search.groups
}

type groupSearch struct {
	index   map[*node]int
	groupOf map[*node]*group
	stack   []*node
	groups  []*group
}

// visit returns the lowest index that can be reached from n among the nodes that have no group yet.
func (s *groupSearch) visit(n *node) int {
	own, height := len(s.index), len(s.stack)
	s.index[n], s.stack = own, append(s.stack, n)
	lowest := own
	for _, l := range n.outgoing {
		if index, visited := s.index[l.to]; l.to != nil && !visited {
			lowest = min(lowest, s.visit(l.to))
		} else if visited && s.groupOf[l.to] == nil {
			lowest = min(lowest, index)
		}
	}
	if lowest == own {
		s.close(slices.Clone(s.stack[height:]))
		s.stack = s.stack[:height]
	}
	return lowest
}

func (s *groupSearch) close(members []*node) {
	g := &group{nodes: members, settled: make(chan struct{})}
	for _, n := range members {
		s.groupOf[n] = g
	}
	for _, n := range members {
		for _, l := range n.outgoing {
			if server := s.groupOf[l.to]; server != nil && server != g {
				g.servers = append(g.servers, server)
			}
		}
	}
	s.groups = append(s.groups, g)
}

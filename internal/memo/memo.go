// Package memo does a piece of work once, however many goroutines ask for it.
//
// Nothing is ever evicted: a provider process lives for one phase of one Terraform run.
package memo

import "sync"

// Map remembers one result, or error, per key. Its zero value is ready for use.
type Map[K comparable, V any] struct {
	mutex   sync.Mutex
	results map[K]func() (V, error)
}

// Get returns the result for key, and calls compute only if nobody has yet. Results are shared: do not change them.
func (m *Map[K, V]) Get(key K, compute func() (V, error)) (V, error) {
	m.mutex.Lock()
	result, found := m.results[key]
	if !found {
		if m.results == nil {
			m.results = map[K]func() (V, error){}
		}
		result = sync.OnceValues(compute)
		m.results[key] = result
	}
	m.mutex.Unlock()
	return result()
}

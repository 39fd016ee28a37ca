// Package fleet holds the benchmarks of a large estate, planned by the real terraform binary.
//
// It is a package of its own so that its test binary, which plays the provider, links no more than the provider does.
package fleet

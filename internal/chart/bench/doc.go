// Package bench compares a whole `terraform plan` of Helm features with the helm program.
//
// It is a package of its own so that its test binary, which plays the provider, links little more than the provider.
package bench

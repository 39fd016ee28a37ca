package pull

import (
	"cmp"
	"slices"

	"github.com/Masterminds/semver/v3"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// choose picks as Helm does: the version as it is written, or else the newest that fits it as a range.
func choose(chart, wanted string, offered []string) (string, error) {
	if wanted != "" && slices.Contains(offered, wanted) {
		return wanted, nil
	}
	constraint, err := semver.NewConstraint(cmp.Or(wanted, "*"))
	if err != nil {
		return "", fault.New("Bad chart version", "%q is neither a version such as 1.2.3 nor a range such as ^1.2.", wanted)
	}
	for _, version := range newestFirst(offered) {
		if constraint.Check(version) {
			return version.Original(), nil
		}
	}
	return "", missingVersion(chart, wanted, offered)
}

func newestFirst(offered []string) []*semver.Version {
	var versions []*semver.Version
	for _, text := range offered {
		if version, err := semver.NewVersion(text); err == nil {
			versions = append(versions, version)
		}
	}
	slices.SortStableFunc(versions, func(a, b *semver.Version) int { return b.Compare(a) })
	return versions
}

func missingVersion(chart, wanted string, offered []string) error {
	const most = 10
	var newest []string
	for _, version := range newestFirst(offered) {
		if len(newest) < most {
			newest = append(newest, version.Original())
		}
	}
	return fault.New("No such chart version", "Version %q of %s was not found. The newest versions there are: %s.",
		cmp.Or(wanted, "*"), chart, fault.Choices(newest))
}

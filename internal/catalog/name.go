package catalog

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// longestName holds for names, tags, label values and the parts of keys alike.
const longestName = 63

// The signs that Backstage allows beside letters, digits and hyphens.
const (
	nameSigns = "._"
	tagSigns  = ":+#"
)

func isAlphanumeric(r rune) bool {
	return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9'
}

func unfitForName(r rune) bool { return !isAlphanumeric(r) && !strings.ContainsRune("-"+nameSigns, r) }

func isName(text string) bool {
	return text != "" && len(text) <= longestName && !strings.ContainsFunc(text, unfitForName) && trimName(text) == text
}

func trimName(text string) string { return strings.Trim(text, "-"+nameSigns) }

func isDNSLabel(text string) bool {
	return isName(text) && !strings.ContainsAny(text, nameSigns) && strings.ToLower(text) == text
}

// slug writes text in lower-case ASCII, without accents, and with one hyphen for each run of signs not kept.
func slug(text, kept string, longest int) string {
	folded := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
	words := strings.FieldsFunc(folded, func(r rune) bool { return !isAlphanumeric(r) && !strings.ContainsRune(kept, r) })
	joined := strings.ReplaceAll(strings.Join(words, "-"), "-.", ".")
	return trimName(joined[:min(len(joined), longest)])
}

// hashedName makes a valid name of any text. Different seeds give different names, but for a rare accident.
func hashedName(text, seed string) string {
	sum := sha256.Sum256([]byte(seed))
	suffix := "-" + hex.EncodeToString(sum[:4])
	return strings.TrimPrefix(slug(text, nameSigns, longestName-len(suffix))+suffix, "-")
}

// nearestName is for names that others define too, where a hash would stand in the way of a match.
func nearestName(text string) string {
	if isName(text) {
		return text
	}
	return cmp.Or(slug(text, nameSigns, longestName), hashedName("", text))
}

// validKey makes a key of a label or annotation: a name, which may follow a domain and a slash.
func validKey(key string) string {
	const longestDomain = 253
	prefix, name, hasPrefix := strings.Cut(key, "/")
	notLabel := func(part string) bool { return !isDNSLabel(part) }
	if !hasPrefix || len(prefix) > longestDomain || slices.ContainsFunc(strings.Split(prefix, "."), notLabel) {
		prefix, name = "", key
	} else {
		prefix += "/"
	}
	if isName(name) {
		return prefix + name
	}
	return prefix + hashedName(name, name)
}

// ownerRef makes a reference of the form [kind:][namespace/]name.
func ownerRef(owner, catalogNamespace string) string {
	name := cmp.Or(strings.TrimSpace(owner), "unknown")
	prefix := ""
	if kind, rest, found := strings.Cut(name, ":"); found && isName(kind) && !strings.HasPrefix(rest, "/") {
		prefix, name = kind+":", rest
	}
	if namespace, rest, found := strings.Cut(name, "/"); found && isDNSLabel(namespace) {
		return prefix + namespace + "/" + nearestName(rest)
	}
	if catalogNamespace != "" {
		// Backstage would look for the owner in the entity's namespace, but groups and users live in the default one.
		prefix += "default/"
	}
	return prefix + nearestName(name)
}

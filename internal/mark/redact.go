package mark

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
)

// Mask stands for a secret in everything that people may read.
const Mask = "(sensitive)"

// Redact returns a copy of value with every secret masked. Other marks stay, so Of tells whether the result is
// known. It can be known while the secrets themselves are not.
func Redact(value any) any {
	switch value := value.(type) {
	case Marked:
		if value.Marks.Has(Secret) {
			return Mask
		}
		return With(Redact(value.Value), value.Marks)
	case Text:
		masked := slices.Clone(value)
		for i, span := range masked {
			if span.Marks.Has(Secret) {
				masked[i] = Span{Text: Mask}
			}
		}
		return masked
	}
	return MapMembers(value, Redact)
}

// Show writes value for a diagnostic: as short JSON, and without secrets.
func Show(value any) string {
	const longest = 120
	switch _, marks := Peel(value); {
	case marks.Has(Secret):
		return "a sensitive value"
	case marks.Has(Unknown):
		return "a value known after apply"
	}
	plain := Strip(Redact(value))
	shown := TextOf(plain).String()
	if _, isString := plain.(string); isString {
		shown = strconv.Quote(shown)
	}
	if runes := []rune(shown); len(runes) > longest {
		return string(runes[:longest]) + "…"
	}
	return shown
}

// Scrub masks the secrets of the given values in a message that another library wrote, whether they appear
// plain, quoted or in base64. It cannot see other encodings: prefer not to pass such messages on.
func Scrub(message string, values ...any) string {
	var forms []string
	for _, secret := range secretLeaves(nil, values, false) {
		quoted := strconv.Quote(secret)
		forms = append(forms, secret, quoted[1:len(quoted)-1], base64.StdEncoding.EncodeToString([]byte(secret)))
	}
	slices.SortFunc(forms, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	pairs := make([]string, 0, 2*len(forms))
	for _, form := range forms {
		if form != "" {
			pairs = append(pairs, form, Mask)
		}
	}
	return strings.NewReplacer(pairs...).Replace(message)
}

func secretLeaves(leaves []string, value any, secret bool) []string {
	switch value := value.(type) {
	case Marked:
		return secretLeaves(leaves, value.Value, secret || value.Marks.Has(Secret))
	case Text:
		for _, span := range value {
			leaves = secretLeaves(leaves, span.Text, secret || span.Marks.Has(Secret))
		}
	case map[string]any:
		for _, member := range value {
			leaves = secretLeaves(leaves, member, secret)
		}
	case []any:
		for _, item := range value {
			leaves = secretLeaves(leaves, item, secret)
		}
	case string:
		if secret {
			leaves = append(leaves, value)
		}
	case json.Number:
		return secretLeaves(leaves, value.String(), secret)
	}
	return leaves
}

// Split parts an object into what may be read and what may not. A nested object that holds both is parted too,
// so it appears on both sides. The keys of both sides are settled unless Of(object) has MaybeSecret.
func Split(object map[string]any) (readable, secret map[string]any) {
	readable, secret = map[string]any{}, map[string]any{}
	for key, member := range object {
		nested, isPlainMap := member.(map[string]any)
		switch _, marks := Peel(member); {
		case marks.Has(Absent) && !marks.Has(Unknown):
		case !Of(member).Has(Secret):
			readable[key] = member
		case isPlainMap:
			nestedReadable, nestedSecret := Split(nested)
			if len(nestedReadable) > 0 {
				readable[key] = nestedReadable
			}
			secret[key] = nestedSecret
		default:
			secret[key] = member
		}
	}
	return readable, secret
}

package catalog

import (
	"cmp"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/idna"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Link is a link of an entity. Its URL is absolute, and holds no user name or password.
type Link struct {
	URL, Title, Icon string
}

// linkValues writes links as document values.
func linkValues(links []Link) []any {
	values := make([]any, len(links))
	for i, link := range links {
		values[i] = withoutEmpty(map[string]any{"url": link.URL, "title": link.Title, "icon": link.Icon})
	}
	return values
}

type linkList struct {
	links    []Link
	warnings fault.List
}

// add takes a URL or a host, or an object with url or href, title or name, and icon. Null and "" mean no link yet.
func (l *linkList) add(field string, value any, link Link) {
	if object, isObject := value.(map[string]any); isObject {
		if value = object["url"]; textOf(value) == "" && object["href"] != nil {
			value = object["href"]
		}
		link.Title = cmp.Or(caption(object["title"]), caption(object["name"]), link.Title)
		link.Icon = cmp.Or(caption(object["icon"]), link.Icon)
		if value == nil {
			value = object
		}
	}
	if textOf(value) == "" {
		return
	}
	text, _ := value.(string)
	var valid bool
	if link.URL, valid = absoluteURL(text); !valid {
		// The value is not shown, since a malformed connection string may hold a password.
		l.warnings.Add(fault.Warn("Link is left out", "A link needs a URL, a host name, or an object with one of "+
			"them as its url or href. %s holds something else.", field))
	} else if !slices.Contains(l.links, link) {
		l.links = append(l.links, link)
	}
}

// caption also trims the byte order mark, which is blank to JavaScript. Backstage refuses a blank title or icon.
func caption(value any) string {
	return strings.TrimFunc(textOf(value), func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' })
}

// absoluteURL puts https:// before a bare host, and takes out a login. It accepts only what a browser's parser does,
// since one link that Backstage cannot parse costs the whole entity.
func absoluteURL(text string) (string, bool) {
	text = strings.TrimSpace(text)
	if address, err := netip.ParseAddr(text); err == nil && address.Is6() {
		text = "[" + text + "]"
	}
	if strings.HasPrefix(text, "mailto:") {
		parsed, err := url.Parse(text)
		return text, err == nil && parsed.Opaque != "" && !strings.HasPrefix(parsed.Opaque, `\`)
	}
	scheme, rest, found := strings.Cut(text, "://")
	if !found || strings.ContainsAny(scheme, "/?#") {
		scheme, rest = "https", text
	}
	end := strings.IndexAny(rest+"/", "/?#")
	rest = rest[strings.LastIndexByte(rest[:end], '@')+1:]
	// These run code or reach the reader's own files.
	outer, _, _ := strings.Cut(strings.ToLower(scheme), ":")
	if slices.Contains([]string{"javascript", "vbscript", "data", "file"}, outer) {
		return "", false
	}
	// A scheme may have two parts, as in jdbc:postgresql.
	parsed, err := url.Parse(strings.Replace(scheme, ":", "+", 1) + "://" + rest)
	if err != nil || outer != strings.ToLower(scheme) && outer != "jdbc" {
		return "", false
	}
	_, err = strconv.ParseUint(cmp.Or(parsed.Port(), "0"), 10, 16)
	return scheme + "://" + rest, err == nil && isHost(parsed)
}

func isHost(parsed *url.URL) bool {
	if address, err := netip.ParseAddr(parsed.Hostname()); err == nil {
		return address.Zone() == "" && address.Is6() == strings.HasPrefix(parsed.Host, "[")
	}
	// Compose allows underscores in host names, and so do browsers.
	profile := idna.New(idna.MapForLookup(), idna.BidiRule(), idna.VerifyDNSLength(true), idna.StrictDomainName(false))
	ascii, err := profile.ToASCII(strings.TrimSuffix(parsed.Hostname(), "."))
	if err != nil || !utf8.ValidString(parsed.Hostname()) || strings.ContainsFunc(ascii, unfitForName) {
		return false
	}
	// A browser takes a name that ends in a number for an IP address, which this is not.
	last := ascii[strings.LastIndexByte(ascii, '.')+1:]
	return strings.Trim(last, "0123456789") != "" && !strings.HasPrefix(last, "0x")
}

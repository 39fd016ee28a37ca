package document

import "strings"

// lineOverNodeLimit returns the line by which text plainly holds too many nodes, or 0. The library needs gigabytes
// to parse 16 MiB of tiny nodes, so they are counted first, roughly and from below.
func lineOverNodeLimit(text string) int {
	if len(text) < 2*MaxNodes {
		return 0
	}
	var counter nodeCounter
	number, scalarIndent := 0, -1
	for line := range strings.Lines(text) {
		number++
		content := strings.TrimSpace(line)
		indent := len(line) - len(strings.TrimLeft(line, " "))
		if content == "" || scalarIndent >= 0 && indent > scalarIndent {
			continue
		}
		scalarIndent = -1
		if counter.count(content); counter.nodes > MaxNodes {
			return number
		}
		if header := strings.TrimRight(content, "+-0123456789"); strings.HasSuffix(header, "|") || strings.HasSuffix(header, ">") {
			scalarIndent = indent
		}
	}
	return 0
}

type nodeCounter struct {
	nodes, brackets int
	quote           byte
}

func (c *nodeCounter) count(line string) {
	// Quotes, brackets and dashes mean something only where a value starts.
	atValue := true
	for i := 0; i < len(line); i++ {
		char, spaceFollows := line[i], i+1 == len(line) || isBlank(line[i+1])
		switch {
		case c.quote == '"' && char == '\\':
			i++
		case c.quote != 0:
			if char == c.quote {
				c.quote = 0
			}
		case isBlank(char):
		case char == '#' && (i == 0 || isBlank(line[i-1])):
			return
		case atValue && (char == '"' || char == '\''):
			c.quote = char
		case atValue && (char == '[' || char == '{'):
			c.brackets++
		case c.brackets > 0 && (char == ']' || char == '}'):
			c.brackets--
		case c.brackets > 0 && char == ',', c.brackets == 0 && spaceFollows && (char == ':' || atValue && char == '-'):
			c.nodes++
			atValue = true
		default:
			atValue = char == ':' && c.brackets > 0
		}
	}
}

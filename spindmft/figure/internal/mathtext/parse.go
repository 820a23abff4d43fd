package mathtext

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/spindmft/lab/spindmft/internal/format/pattern"
)

// parser typesets one line as it reads it. After the first error it consumes
// the rest of its input, so that every loop ends.
type parser struct {
	rest  string
	depth int
	err   error

	variant font.Variant
	// least is the smallest size of a script, in units of the label's.
	least vg.Length
}

// mode is what a formula inherits from its surroundings.
type mode struct {
	face     *face     // nil: italic letters, upright digits
	alphabet *alphabet // nil: the letters as typed
	size     vg.Length // in units of the label's
	script   bool      // scripts are set without spaces
	raised   bool      // in a superscript
}

// shrink returns the mode of a script or fraction, and the factor by which it is
// smaller: the given one, unless that makes it too small.
func (p *parser) shrink(m mode, factor vg.Length) (mode, vg.Length) {
	factor = min(max(factor, p.least/m.size), 1)
	m.size *= factor
	return m, factor
}

func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
	p.rest = ""
}

func (p *parser) take(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, prefix)
	return found
}

// takeWord takes a word that no letter follows.
func (p *parser) takeWord(word string) bool { return leadingWord(p.rest) == word && p.take(word) }

func leadingWord(text string) string {
	rest := strings.TrimLeftFunc(text, func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) })
	return text[:len(text)-len(rest)]
}

func (p *parser) next() rune {
	r, size := utf8.DecodeRuneInString(p.rest)
	p.rest = p.rest[size:]
	return r
}

func (p *parser) skipSpaces() { p.rest = strings.TrimLeft(p.rest, " \t") }

func (p *parser) glyph(r rune, f face) box {
	f.variant = cmp.Or(f.variant, p.variant)
	b, err := lookup(r, f)
	if err != nil {
		p.fail("%w", err)
	}
	return b
}

// line reads text with formulas between dollar signs.
func (p *parser) line(f face) box {
	var b box
	previous := ' '
	for p.rest != "" {
		if p.take("$") {
			b.extend(p.formula(mode{size: 1}, "$"))
			previous = '$'
			continue
		}
		r := p.next()
		switch {
		case r == '\\' && p.take("$"):
			r = '$'
		case r == '\\' && p.takeWord("AA"):
			r = 'Å'
			p.take("{}")
		case r == '\t':
			r = ' '
		case r == '-' && strings.ContainsRune(" =([", previous) && strings.IndexAny(p.rest, "0123456789") == 0:
			r = '−'
		}
		b.extend(p.glyph(r, f))
		previous = r
	}
	return b
}

// formula reads up to and including end.
func (p *parser) formula(m mode, end string) box {
	var b box
	previous := nothing
	for p.skipSpaces(); !p.take(end); p.skipSpaces() {
		if p.rest == "" || p.rest[0] == '$' {
			if end == "$" {
				p.fail(`a $ is not closed: end the formula with $, or write \$ for a dollar sign`)
			}
			p.fail("a %s is not closed: add the %s", map[string]string{"}": "{", "]": "["}[end], end)
			break
		}
		if p.declaration(&m) {
			continue
		}
		atom, kind := p.atom(m, true)
		atom = p.scripts(atom, m)
		if kind == binary && previous != ordinary && previous != closing {
			kind = ordinary // a sign
		}
		if kind != space {
			if !m.script {
				b.width += gap(previous, kind)
			}
			previous = kind
		}
		b.extend(atom)
	}
	return b
}

func (p *parser) scripts(base box, m mode) box {
	m, scale := p.shrink(m, scriptScale)
	m.script = true
	var sub, sup *box
	for p.skipSpaces(); strings.IndexAny(p.rest, "^_") == 0; p.skipSpaces() {
		sign, script := p.next(), &sup
		if sign == '_' {
			script = &sub
		}
		if *script != nil {
			p.fail("a symbol has two %c: group them with braces", sign)
		}
		m.raised = sign == '^'
		*script = new(p.argument(string(sign), m))
	}
	return withScripts(base, sub, sup, scale)
}

// argument reads one symbol, or a group in braces.
func (p *parser) argument(of string, m mode) box {
	p.skipSpaces()
	if p.rest == "" || strings.IndexAny(p.rest, "$}^_") == 0 {
		p.fail("%s has no argument: write %s{…}", of, of)
		return box{}
	}
	b, _ := p.atom(m, false)
	return b
}

// exponential matches what %g and %e print for very small and large numbers.
var exponential = pattern.Lazy(`^(\d+(?:\.\d+)?)e(?:\+|(-))0?(\d+)`)

func (p *parser) atom(m mode, wholeNumbers bool) (box, class) {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > MaxDepth {
		p.fail("it nests deeper than %d levels: simplify it", MaxDepth)
	}
	if p.rest == "" || p.rest[0] == '^' || p.rest[0] == '_' {
		return box{}, ordinary
	}
	if wholeNumbers && p.rest[0] >= '0' && p.rest[0] <= '9' {
		if parts := exponential().FindStringSubmatch(p.rest); parts != nil {
			power := "10^{" + parts[2] + parts[3] + "}"
			if parts[1] != "1" {
				power = parts[1] + `{\times}` + power
			}
			p.rest = power + "}" + p.rest[len(parts[0]):]
			return p.formula(m, "}"), ordinary
		}
	}
	switch r := p.next(); r {
	case '{':
		return p.formula(m, "}"), ordinary
	case '}':
		p.fail(`a } has no {: remove it, or write \} for a brace`)
		return box{}, ordinary
	case '\\':
		return p.command(m)
	case '~':
		return box{width: spaces[" "]}, space
	case '-':
		return p.symbol('−', m)
	case '*':
		return p.symbol('∗', m)
	case '\'':
		return p.symbol('′', m)
	default:
		return p.symbol(r, m)
	}
}

func (p *parser) symbol(r rune, m mode) (box, class) {
	capitalGreek := unicode.Is(unicode.Greek, r) && unicode.IsUpper(r)
	f := face{italic: unicode.IsLetter(r) && !capitalGreek}
	if m.face != nil {
		f = *m.face
	}
	if letter, ok := m.alphabet.letter(r); ok {
		r, f = letter, face{}
	}
	b := p.glyph(r, f)
	if !f.italic {
		return b, classOf(r)
	}
	// Keep the tail of a slanted f or β clear of its left neighbour.
	shifted := box{width: 0.8*b.underhang + 0.02, overhang: b.overhang}
	shifted.extend(b)
	return shifted, classOf(r)
}

// typeset returns one line of a label, with no script smaller than least.
func typeset(line string, f face, least vg.Length) (box, error) {
	if !utf8.ValidString(line) {
		return box{}, errors.New("it is not UTF-8: convert the text")
	}
	if i := strings.IndexFunc(line, func(r rune) bool { return unicode.IsControl(r) && r != '\t' }); i >= 0 {
		return box{}, errors.New("it holds a control character: write labels in `backquotes`, where \\b and \\r stay as typed")
	}
	if _, formulas, _ := strings.Cut(line, "$"); strings.Contains(formulas, "\tau") {
		return box{}, errors.New("a tab stands where \\tau was meant: write labels in `backquotes`")
	}
	p := parser{rest: line, variant: f.variant, least: least}
	b := p.line(f)
	b.width = max(b.width, 0)
	return b, p.err
}

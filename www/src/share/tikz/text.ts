// Any text, so that pdfLaTeX prints it and takes none of it for a command.

const GREEK = `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi circ pi rho
  varsigma sigma tau upsilon phi chi psi omega`.split(/\s+/);

const IN_MATH: Record<string, string> = {
  ...Object.fromEntries(GREEK.map((name, index) => [String.fromCharCode(0x3b1 + index), name])),
  ...{ Γ: "Gamma", Δ: "Delta", Θ: "Theta", Λ: "Lambda", Ξ: "Xi", Π: "Pi", Σ: "Sigma" },
  ...{ Φ: "Phi", Ψ: "Psi", Ω: "Omega" },
  ...{ "·": "cdot", "×": "times", "≤": "leq", "≥": "geq", "≠": "neq", "∞": "infty", "→": "rightarrow" },
};

const SPELT: Record<string, string> = {
  ...Object.fromEntries([..."#%&_{}"].map((special) => [special, `\\${special}`])),
  $: "\\char36{}",
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  '"': "\\texttt{\\char34}",
  "`": "\\`{}",
  "…": "\\dots{}",
  "−": "$-$",
  // After `\\`, these would be taken for its options.
  "[": "{[}",
  "*": "{*}",
};

/** LaTeX knows these, but its usual font encoding lacks them. */
const NEEDS_T1 = /[«»ÐðÞþĄąĐđĘęĮįŊŋŲųǪǫ˛‚„‹›]/;
const UNPRINTABLE = /[\p{C}\p{Zl}\p{Zp}]/u;

/** Defines the macro that `forTex` uses for characters beyond ASCII. */
export const KNOWN = String.raw`% The first argument if this TeX knows that character, and else the second.
\def\known#1#2{\ifdefined\Umathchar#1\else\ifcsname u8:\detokenize{#1}\endcsname#1\else#2\fi\fi}%`;

function spelt(character: string) {
  const code = `(U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")})`;
  if (character in IN_MATH) return `$\\${IN_MATH[character]}$`;
  if (UNPRINTABLE.test(character)) return code;
  if (NEEDS_T1.test(character)) return `{\\fontencoding{T1}\\selectfont ${character}}`;
  return SPELT[character] ?? (character <= "~" ? character : `\\known{${character}}{${code}}`);
}

export const forTex = (text: string) =>
  [...text.replace(/[\t\n\r ]+/g, " ").normalize()]
    .map(spelt)
    .join("")
    // These pairs would fuse into one character.
    .replace(/([-',])(?=\1)/g, "$1{}");

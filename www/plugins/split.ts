// A bundler keeps a module in one piece, so what only a lazy part uses of a library would still load first.

import { type Plugin, parseAst } from "vite";

type Statement = ReturnType<typeof parseAst>["body"][number];

/** Every name in a piece of code. Those of properties and locals count too, which only keeps more together. */
function namesIn(node: unknown, names = new Set<string>()) {
  if (node && typeof node === "object") {
    if ("type" in node && node.type === "Identifier" && "name" in node) names.add(String(node.name));
    for (const child of Object.values(node)) namesIn(child, names);
  }
  return names;
}

function declaredBy(statement: Statement): string[] {
  if (statement.type === "VariableDeclaration")
    return [...namesIn(statement.declarations.map(({ id }) => id))];
  if (statement.type === "FunctionDeclaration" || statement.type === "ClassDeclaration")
    return [...namesIn(statement.id)];
  return [];
}

/** The code in two halves. The late one has the declarations that only the late exports need. */
function halves(code: string, id: string, isLate: RegExp) {
  const textOf = (statements: Statement[]) => statements.map(({ start, end }) => code.slice(start, end));
  const imports: Statement[] = [];
  const body: Statement[] = [];
  const exported: [local: string, name: string][] = [];
  for (const statement of parseAst(code).body) {
    if (statement.type === "ImportDeclaration") imports.push(statement);
    else if (statement.type !== "ExportNamedDeclaration") body.push(statement);
    else if (statement.declaration) {
      body.push(statement.declaration);
      for (const name of declaredBy(statement.declaration)) exported.push([name, name]);
    } else {
      for (const each of statement.specifiers)
        exported.push([[...namesIn(each.local)].join(), [...namesIn(each.exported)].join()]);
    }
  }

  const homes = new Map(body.flatMap((statement) => declaredBy(statement).map((name) => [name, statement])));
  const early = new Set(body.filter((statement) => declaredBy(statement).length === 0));
  const keep = (name: string) => {
    const home = homes.get(name);
    if (home) early.add(home);
  };
  for (const [local, name] of exported) if (!isLate.test(name)) keep(local);
  for (const statement of early) namesIn(statement).forEach(keep);

  const half = (statements: Statement[], more = "") =>
    [...textOf(imports), more, ...textOf(statements), `export { ${statements.flatMap(declaredBy)} }`].join(
      ";\n",
    );
  const first = body.filter((statement) => early.has(statement));
  const from = (part: string) => `from ${JSON.stringify(`${id}?${part}`)}`;
  const partOf = (local: string) => (first.some((each) => each === homes.get(local)) ? "early" : "late");
  return {
    early: half(first),
    late: half(
      body.filter((statement) => !early.has(statement)),
      `import { ${first.flatMap(declaredBy)} } ${from("early")}`,
    ),
    whole: exported
      .map(([local, name]) => `export { ${local} as ${name} } ${from(partOf(local))};`)
      .join("\n"),
  };
}

/** Gives the exports of a library's file that match `isLate` a module of their own. */
export function split(file: string, isLate: RegExp): Plugin {
  const parts = new Map<string, string>();
  return {
    name: `split ${file}`,
    apply: "build",
    enforce: "pre",
    resolveId: (id) => (parts.has(id) ? { id, moduleSideEffects: false } : null),
    load: (id) => parts.get(id),
    transform(code, id) {
      if (!id.endsWith(`/node_modules/${file}`)) return null;
      const { early, late, whole } = halves(code, id, isLate);
      parts.set(`${id}?early`, early).set(`${id}?late`, late);
      return { code: whole, map: null, moduleSideEffects: false };
    },
  };
}

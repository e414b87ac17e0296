// Compiles the package into dist/, since Node does not strip the types of files under node_modules.
import { execFileSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const root = dirname(import.meta.dirname);
const compiler = join(root, "node_modules", "typescript", "bin", "tsc");
const { npm_command: command, npm_lifecycle_event: event, INIT_CWD: startedIn } = process.env;

// npm prepares a checkout after every install, though a checkout runs its sources. A plain `install` still builds if it
// can, because that is how npm readies a dependency that comes from git.
const isOwnInstall = event === "prepare" && startedIn === root;
const isUnneeded = isOwnInstall && (command === "ci" || (command === "install" && !existsSync(compiler)));

if (!isUnneeded) {
  rmSync(join(root, "dist"), { recursive: true, force: true });
  execFileSync(process.execPath, [compiler, "--project", join(root, "tsconfig.build.json")], { stdio: "inherit" });
  const { bundlePortal } = await import("../dist/portal/bundle.js");
  const portal = bundlePortal(join(root, "portal", "app"));
  writeFileSync(join(root, "dist", "portal", "built.json"), JSON.stringify(portal));
}

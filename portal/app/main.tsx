import { render } from "preact";
import { openSession } from "./session.ts";
import { Portal, Unopened } from "./shell/portal.tsx";

const root = document.getElementById("portal") as HTMLElement;

try {
  if (await openSession()) render(<Portal />, root);
} catch (error) {
  render(<Unopened error={error} />, root);
}

import type { FunctionComponent } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { me, type PageProps } from "../kit/index.ts";
import { fill } from "./dom.ts";
import { later } from "./parts/blocks.ts";
import type { Page } from "./place.ts";
import { loadProcesses } from "./processes.ts";

export function old(draw: Page): FunctionComponent<PageProps> {
  return ({ query }) => {
    const holder = useRef<HTMLDivElement>(null);
    useEffect(() => {
      const drawn = later(() => loadProcesses().then(() => draw(me(), query)));
      if (holder.current) fill(holder.current, drawn);
    }, [query]);
    return <div ref={holder} />;
  };
}

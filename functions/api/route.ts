import type { z } from "zod";
import type { Platform } from "../../storage/platform/platform.ts";
import type { User } from "./access.ts";

export interface Caller {
  readonly platform: Platform;
  readonly user: User;
}

type Unchanging<Value> = Value extends readonly (infer Item)[]
  ? readonly Unchanging<Item>[]
  : Value extends object
    ? { readonly [Field in keyof Value]: Unchanging<Value[Field]> }
    : Value;

export interface Route<
  Input extends z.ZodObject = z.ZodObject,
  Output extends z.ZodType = z.ZodType,
  Unfinished extends z.ZodType = z.ZodType,
> {
  readonly summary: string;
  /** The fields of the path, with those of the query for a GET or of the JSON body for a POST. */
  readonly input: Input;
  /** Only what this names leaves the API. */
  readonly output: Output;
  /** Of a route whose work may outlast the request: the body of its status 202. */
  readonly unfinished?: Unfinished;
  answer(
    caller: Caller,
    input: z.output<Input>,
  ): Promise<Unchanging<z.input<Output>> | ([Unfinished] extends [never] ? never : ComeBack)>;
}

/** The work goes on, and a GET of `location` has its answer later. */
export class ComeBack {
  readonly location: string;
  readonly retryAfterSeconds: number;
  readonly state: object;

  constructor(location: string, retryAfterSeconds: number, state: object) {
    this.location = location;
    this.retryAfterSeconds = retryAfterSeconds;
    this.state = state;
  }
}

export function route<Input extends z.ZodObject, Output extends z.ZodType, Unfinished extends z.ZodType = never>(
  definition: Route<Input, Output, Unfinished>,
): Route<Input, Output, Unfinished> {
  return definition;
}

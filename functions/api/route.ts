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

export interface Route<Input extends z.ZodObject = z.ZodObject, Output extends z.ZodType = z.ZodType> {
  readonly summary: string;
  /** The fields of the path, with those of the query for a GET or of the JSON body for a POST. */
  readonly input: Input;
  /** Only what this names leaves the API. */
  readonly output: Output;
  answer(caller: Caller, input: z.output<Input>): Promise<Unchanging<z.input<Output>>>;
}

export function route<Input extends z.ZodObject, Output extends z.ZodType>(
  definition: Route<Input, Output>,
): Route<Input, Output> {
  return definition;
}

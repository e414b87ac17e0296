import { z } from "zod";
import { rolesFor } from "./access.ts";
import type { Route } from "./route.ts";
import type { Operation } from "./routes.ts";
import { errorSchema } from "./schemas.ts";

type JsonSchema = z.core.JSONSchema.BaseSchema;
type Convert = (schema: z.ZodType, io: "input" | "output") => JsonSchema;

const ERRORS =
  "400 a wrong field, 401 no valid token, 403 not allowed, 404 not found, 409 refused by the market's rules.";

export function openApiDocument(routes: Readonly<Record<string, Route>>): Record<string, unknown> {
  const schemas: Record<string, JsonSchema> = {};
  const convert: Convert = (schema, io) => {
    const text = JSON.stringify(z.toJSONSchema(schema, { io })).replaceAll('"#/$defs/', '"#/components/schemas/');
    const { $schema: _, $defs, ...converted } = JSON.parse(text) as JsonSchema;
    Object.assign(schemas, $defs);
    return converted;
  };
  const paths: Record<string, Record<string, object>> = {};
  for (const [operation, route] of Object.entries(routes)) {
    const [method, path] = operation.split(" ") as [string, string];
    paths[path] = { ...paths[path], [method.toLowerCase()]: describe(operation as Operation, route, convert) };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Gridsettle", version: "1" },
    security: [{ token: [] }],
    paths,
    components: { schemas, securitySchemes: { token: { type: "http", scheme: "bearer" } } },
  };
}

function describe(operation: Operation, { summary, input, output, unfinished }: Route, convert: Convert): object {
  const json = (schema: JsonSchema): object => ({ "application/json": { schema } });
  const isGet = operation.startsWith("GET ");
  const isInPath = (name: string): boolean => operation.includes(`{${name}}`);
  const { properties = {}, required = [] } = convert(input, "input");
  const parameters = Object.entries(properties)
    .filter(([name]) => isGet || isInPath(name))
    .map(([name, schema]) => ({
      name,
      in: isInPath(name) ? "path" : "query",
      required: required.includes(name),
      schema,
    }));
  const body = z.strictObject(Object.fromEntries(Object.entries(input.shape).filter(([name]) => !isInPath(name))));
  return {
    summary,
    description: `Roles: ${rolesFor(operation).toSorted().join(", ")}.`,
    parameters,
    requestBody: isGet ? undefined : { required: true, content: json(convert(body, "input")) },
    responses: {
      200: { description: "Done.", content: json(convert(output, "output")) },
      202: unfinished && { description: "Not yet done. Ask again.", content: json(convert(unfinished, "output")) },
      default: { description: ERRORS, content: json(convert(errorSchema, "output")) },
    },
  };
}

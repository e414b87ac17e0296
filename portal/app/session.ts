/* On AWS: Cognito's authorization code flow with PKCE. Embedded: the token of the address that `serve` printed. */

interface SignIn {
  readonly domain: string;
  readonly clientId: string;
}

const HOME = `${location.origin}/`;
let cognito: SignIn | undefined;

/** False if the browser is on its way to the sign-in page. */
export async function openSession(): Promise<boolean> {
  cognito = ((await (await fetch("/config.json")).json()) as { signIn?: SignIn }).signIn;
  if (!cognito) {
    takeTokenFromAddress();
    return true;
  }
  const answer = new URLSearchParams(location.search);
  if (answer.has("code") || answer.has("error")) await finishSignIn(answer);
  if (bearerToken()) return true;
  await signIn();
  return false;
}

export function hasSignIn(): boolean {
  return cognito !== undefined;
}

/** An embedded token ends with its process, so other tabs may share it. Cognito's stay in their tab. */
export function bearerToken(): string | null {
  return (cognito ? sessionStorage : localStorage).getItem("token");
}

export function takeTokenFromAddress(): boolean {
  const token = cognito ? undefined : /^#token=([\w-]+)$/.exec(location.hash)?.[1];
  if (token === undefined) return false;
  localStorage.setItem("token", token);
  history.replaceState(null, "", "/#/");
  return true;
}

export async function signIn(): Promise<void> {
  const state = randomText();
  const verifier = randomText();
  sessionStorage.setItem("attempt", JSON.stringify({ state, verifier, place: location.hash }));
  const challenge = base64Url(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(verifier)));
  const proof = { state, code_challenge: challenge, code_challenge_method: "S256" };
  goToCognito("/oauth2/authorize", { response_type: "code", redirect_uri: HOME, ...proof });
}

export function signOut(): void {
  sessionStorage.clear();
  goToCognito("/logout", { logout_uri: HOME });
}

/** False if only signing in again can help. */
export async function renewToken(): Promise<boolean> {
  const refreshToken = cognito && sessionStorage.getItem("refreshToken");
  return refreshToken ? requestTokens({ grant_type: "refresh_token", refresh_token: refreshToken }) : false;
}

async function finishSignIn(answer: URLSearchParams): Promise<void> {
  const {
    state,
    verifier = "",
    place = "",
  }: Record<string, string> = JSON.parse(sessionStorage.getItem("attempt") ?? "{}");
  sessionStorage.removeItem("attempt");
  history.replaceState(null, "", `/${place}`);
  if (answer.get("state") !== state) throw new Error("This sign-in was not started here.");
  const code = answer.get("code");
  if (!code) throw new Error(`Signing in failed: ${answer.get("error_description") ?? answer.get("error")}`);
  const grant = { grant_type: "authorization_code", code, code_verifier: verifier, redirect_uri: HOME };
  if (!(await requestTokens(grant))) throw new Error("Signing in failed: its code was not accepted.");
}

async function requestTokens(grant: Record<string, string>): Promise<boolean> {
  const { domain, clientId } = cognito as SignIn;
  const body = new URLSearchParams({ ...grant, client_id: clientId });
  const response = await fetch(`${domain}/oauth2/token`, { method: "POST", body });
  if (!response.ok) return false;
  const tokens: { id_token: string; refresh_token?: string } = await response.json();
  sessionStorage.setItem("token", tokens.id_token);
  if (tokens.refresh_token) sessionStorage.setItem("refreshToken", tokens.refresh_token);
  return true;
}

function goToCognito(path: string, fields: Record<string, string>): void {
  const { domain, clientId } = cognito as SignIn;
  location.assign(`${domain}${path}?${new URLSearchParams({ ...fields, client_id: clientId })}`);
}

function randomText(): string {
  return base64Url(crypto.getRandomValues(new Uint8Array(32)).buffer);
}

function base64Url(bytes: ArrayBuffer): string {
  const base64 = btoa(String.fromCharCode(...new Uint8Array(bytes)));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

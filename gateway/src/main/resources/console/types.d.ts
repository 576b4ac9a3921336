// The parts of the admin API's answers that the console reads. /openapi.json has them whole.
type Child = Node | string | number | false | null | undefined | Child[];
type Query = Record<string, string | null | undefined>;
type Fields = Record<string, string>;
type May = (permission: string) => boolean;
interface Page<T> {
  items: T[];
  next_page_token: string | null;
}
interface Identity {
  account: string;
  tenant: string;
  access_key_id: string;
  project: string;
  operator: boolean;
  boundaries?: string[] | null;
  self_service_keys?: string | null;
  may_create_own_key?: boolean | null;
}
interface Provider {
  name: string;
  issuer: string;
  signs_in: boolean;
}
interface ProviderGroup {
  id: string;
  provider: string;
  provider_group: string;
}
interface LoginRequest {
  code: string;
  client: string;
  address: string;
  approver_address: string;
  created_at: string;
  expires_at: string;
}
interface Endpoint {
  url: string;
  region: string;
}
interface Named {
  id: string;
  name: string;
}
interface Project extends Named {
  version: string;
}
interface Group extends Named {
  project: string | null;
  members: number;
}
/** The boundary is also null where the viewer may not view the account's keys. */
interface Bounded {
  boundary: object | null;
}
interface User extends Named, Bounded {
  blocked: boolean;
  link: { issuer: string; subject: string } | null;
  version: string;
}
interface ServiceAccount extends Named, Bounded {
  project: string;
  role_arn: string;
}
interface Trust {
  id: string;
  group: string | null;
  provider: string | null;
  subject: string | null;
  claims: Fields;
}
interface AuthorizedKey {
  id: string;
  account_id: string;
  status: string;
  created_at: string;
  expires_at: string | null;
}
interface Bucket extends Named {
  project: string;
  state: string;
  created_at: string;
  purge_at: string | null;
  store: string;
  purged: { objects: number; obstacle: string | null } | null;
}
interface Membership {
  id: string;
  group: string;
  account: string;
  expires_at: string | null;
  expired: boolean;
  provider: string | null;
  provider_group: string | null;
}
interface Permit {
  id: string;
  group: string;
  role: string;
  resource: string;
  warnings: string[];
}
interface Role {
  name: string;
  permissions: string[];
}
interface Operation {
  name: string;
  takes: string[];
}
interface Rule {
  paths?: string[];
  user_paths?: string[];
  roles: string[];
  group?: string;
  anonymous?: {};
}
interface Policy {
  version: string;
  rules: Rule[];
}
interface Shift {
  group: string | null;
  members: string[] | null;
  path: string;
  per_user: boolean;
  can: string[];
}
interface PolicyEffect {
  gains: Shift[];
  losses: Shift[];
  truncated: boolean;
}
interface Reach {
  group: string | null;
  roles: string[];
  resource: string;
  source: string;
  paths: string[] | null;
  user_paths: string[] | null;
  whole: boolean;
  can: string[];
  members: string[] | null;
  ways_in: string[];
  boundaries: string[];
}
interface Grant {
  role: string;
  resource: string;
  path: string | null;
}
interface Checked {
  allowed: boolean;
  reason: string;
  permission: string;
  resource: string;
  chain: string[];
  smallest_grant: Grant | null;
}
interface Verdict {
  allowed: boolean;
  account: string;
  checks: Checked[];
}
interface AccessKey extends Bounded {
  id: string;
  access_key_id: string;
  account: string;
  status: string;
  active: boolean;
  self_service: boolean;
  created_at: string;
  expires_at: string | null;
  last_used_at: string | null;
  version: string;
}
interface IssuedKey {
  access_key_id: string;
  secret_access_key: string;
  account: string;
  endpoint_url: string;
  expires_at: string | null;
  replaces: AccessKey | null;
  region: string;
}
interface Store {
  name: string;
  is_default: boolean;
}
interface Transfer extends Named {
  project: string;
  from: string;
  to: string;
  account: string;
  overwrite: string;
  delete_extra: boolean;
  tags: boolean;
  repeat: string;
  idle_iterations: number;
  interval_seconds: number;
  bytes_per_second: number;
  requests_per_second: number;
  parallel: number;
  state: string;
  remark: string | null;
  next_at: string | null;
  verification: string | null;
  version: string;
}
interface Count {
  objects: number;
  bytes: number;
}
interface Iteration {
  number: number;
  started_at: string;
  ended_at: string | null;
  copied: Count;
  skipped: Count;
  failed: Count;
  deleted: Count;
  expected: Count | null;
  bytes_in_progress: number;
  reasons: Record<string, number>;
  failures: { key: string | null; reason: string }[];
}
interface Verification {
  bytes: boolean;
  state: string;
  remark: string | null;
  started_at: string;
  equal: Count;
  different: Count;
  differences: { key: string | null; reason: string }[];
}
interface SessionOrigin {
  name: string;
  made_by: string;
}
interface AuditEvent {
  time: string;
  data: {
    action: string;
    outcome: string;
    account: string;
    resource: string;
    key?: string;
    reason?: string;
    route?: string;
    copy_source?: string;
    role?: string;
    session?: SessionOrigin;
    new_session?: SessionOrigin & { expires_at: string };
    before?: Fields | null;
    after?: Fields | null;
  };
}

/** What a page is opened with. `may` says whether the viewer has a permission on anything at all. */
interface PageContext {
  name: string;
  query: URLSearchParams;
  me: Identity;
  may: May;
}
type PageMaker = (context: PageContext) => Promise<Child>;
type Column<T> = [title: string, cell: (item: T) => Child];

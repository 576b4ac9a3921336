// What the Files page sends to the S3 port, and what it reads from there and from the gateway.
interface S3Request {
  method: string;
  bucket?: string;
  key?: string;
  /** With any x-amz headers. An absent value is left out. */
  query?: Record<string, string | undefined>;
}
interface SendOptions {
  body?: Blob | string;
  headers?: Fields;
  signal?: AbortSignal;
  /** Is told how many bytes of the body have been sent. */
  onProgress?: (bytes: number) => void;
  /** Reads the response as text, whatever its type, and gives up if it has far more bytes. */
  maxText?: number;
}
/** A file, one version of it, or a folder, whose key ends in a slash. */
interface Entry {
  key: string;
  size?: number;
  modified?: string;
  version?: string;
  latest?: boolean;
  /** This version is a delete marker. */
  deleted?: boolean;
}
interface FolderRights {
  list: boolean;
  upload: boolean;
  download: boolean;
  places: string[];
}
interface KeyRights {
  download: boolean;
  delete: boolean;
  list_versions: boolean;
  download_version: boolean;
  restore: boolean;
}
interface FileRow extends Entry {
  may: KeyRights;
}
/** The folder that the page shows. Its prefix is empty or ends in a slash. */
interface Folder {
  bucket: string;
  prefix: string;
  /** Enabled or Suspended, where the viewer may see versions. */
  versioning: string | null;
  /** The page shows the deleted files instead of the present ones. */
  deleted: boolean;
}
interface ChosenFile {
  /** From the folder that it is uploaded to. */
  path: string;
  file: File;
}
interface Upload {
  bucket: string;
  key: string;
  file: File;
  state: "waiting" | "running" | "exists" | "failed" | "done" | "cancelled";
  sent: number;
  replace: boolean;
  failure: string;
  stop: AbortController;
  /** A presigned request that discards the parts sent so far. */
  abortUrl?: string;
}

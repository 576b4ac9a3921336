import { createReadStream, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { S3 } from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";

const { URL: endpoint, BUCKET: Bucket, SOURCE, BACK } = process.env;
const client = new S3({ endpoint, region: "us-east-1", forcePathStyle: true });

for (const name of readdirSync(SOURCE, { recursive: true })) {
  const file = join(SOURCE, name);
  if (statSync(file).isFile()) {
    const params = () => ({ Bucket, Key: `team/a/${name}`, Body: createReadStream(file) });
    await client.putObject(params());
    await new Upload({ client, params: params() }).done();
  }
}
console.log((await client.listObjectsV2({ Bucket, Delimiter: "/" })).CommonPrefixes);
const { Contents } = await client.listObjectsV2({ Bucket, Prefix: "team/" });
for (const { Key } of Contents) {
  const file = join(BACK, Key.slice("team/a/".length));
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, await (await client.getObject({ Bucket, Key })).Body.transformToByteArray());
}
await client.deleteObjects({ Bucket, Delete: { Objects: Contents.map(({ Key }) => ({ Key })) } });

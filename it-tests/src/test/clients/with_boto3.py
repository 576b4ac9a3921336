import os
from pathlib import Path

import boto3

bucket, source, back = os.environ["BUCKET"], Path(os.environ["SOURCE"]), Path(os.environ["BACK"])
s3 = boto3.client("s3", endpoint_url=os.environ["URL"], verify=os.environ["CA"])

for file in filter(Path.is_file, source.rglob("*")):
    s3.upload_file(str(file), bucket, f"team/a/{file.relative_to(source)}")
print(s3.list_objects_v2(Bucket=bucket, Delimiter="/")["CommonPrefixes"])
keys = [item["Key"] for item in s3.list_objects_v2(Bucket=bucket, Prefix="team/")["Contents"]]
for key in keys:
    file = back / Path(key).relative_to("team/a")
    file.parent.mkdir(parents=True, exist_ok=True)
    s3.download_file(bucket, key, str(file))
s3.delete_objects(Bucket=bucket, Delete={"Objects": [{"Key": key} for key in keys]})

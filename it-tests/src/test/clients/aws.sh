export AWS_CA_BUNDLE="$CA" AWS_DEFAULT_REGION=us-east-1
s3="$1 --endpoint-url $URL s3"
$s3 sync --quiet "$SOURCE" "s3://$BUCKET/team/a"
$s3 ls "s3://$BUCKET/"
$s3 mv --quiet --recursive "s3://$BUCKET/team/a" "$BACK"

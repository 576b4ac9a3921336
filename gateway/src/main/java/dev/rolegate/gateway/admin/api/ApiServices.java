package dev.rolegate.gateway.admin.api;

import dev.rolegate.gateway.admin.session.ConsoleSessions;
import dev.rolegate.gateway.admin.session.PeopleServices;
import dev.rolegate.gateway.manage.AccessKeyActions;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.TrustActions;
import dev.rolegate.gateway.manage.audit.AuditActions;
import dev.rolegate.gateway.manage.bucket.BucketProvisioning;
import dev.rolegate.gateway.manage.bucket.DeletedBuckets;
import dev.rolegate.gateway.manage.transfer.TransferActions;
import dev.rolegate.gateway.state.KeyUsage;
import dev.rolegate.gateway.state.NameHistory;
import dev.rolegate.gateway.wire.EventLoops;

/**
 * What the routes act through.
 *
 * @param s3Url the S3 port, for the settings that go with a new key
 */
public record ApiServices(
    Management management,
    AccessKeyActions keys,
    TrustActions trusts,
    PeopleServices people,
    KeyUsage keyUses,
    BucketProvisioning buckets,
    DeletedBuckets deletedBuckets,
    AuditActions audit,
    ConsoleSessions sessions,
    TransferActions transfers,
    String s3Url,
    String region,
    NameHistory names,
    EventLoops loops) {}

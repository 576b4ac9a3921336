package dev.rolegate.authz.model;

/** Something that a world stores. */
public sealed interface Entity
    permits Tenant,
        Project,
        Account,
        Group,
        Bucket,
        Membership,
        Permit,
        AccessKey,
        AuthorizedKey,
        Trust,
        Boundary,
        SessionRevocation,
        ProviderGroup,
        UserLink,
        Login {
  Id id();
}

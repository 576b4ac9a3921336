package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Login;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.UserLink;
import java.util.Arrays;
import java.util.List;

/** The tables of the entities that come with people's sign-ins. */
final class PeopleTables {
  static final EntityTable<ProviderGroup> PROVIDER_GROUPS =
      new EntityTable<>(
          ProviderGroup.class,
          "provider_groups",
          List.of("group_id", "provider", "name"),
          mapping -> Arrays.asList(mapping.groupId(), mapping.provider(), mapping.name()),
          row ->
              new ProviderGroup(
                  row.id("id"), row.id("group_id"), row.text("provider"), row.text("name")));

  static final EntityTable<UserLink> USER_LINKS =
      new EntityTable<>(
          UserLink.class,
          "user_links",
          List.of("user_id", "issuer", "subject", "claims_at"),
          link -> Arrays.asList(link.userId(), link.issuer(), link.subject(), link.claimsAt()),
          row ->
              new UserLink(
                  row.id("id"),
                  row.id("user_id"),
                  row.text("issuer").intern(),
                  row.text("subject"),
                  row.instant("claims_at")));

  static final EntityTable<Membership> MAPPED_MEMBERSHIPS =
      new EntityTable<>(
          Membership.class,
          "mapped_memberships",
          List.of("group_id", "account_id", "expires_at", "provider_group_id"),
          member ->
              Arrays.asList(
                  member.groupId(),
                  member.accountId(),
                  member.expiresAt(),
                  member.providerGroupId()),
          row ->
              new Membership(
                  row.id("id"),
                  row.id("group_id"),
                  row.id("account_id"),
                  row.instant("expires_at"),
                  row.id("provider_group_id")));

  static final EntityTable<Login> LOGINS =
      new EntityTable<>(
          Login.class,
          "logins",
          List.of("account_id", "client", "expires_at"),
          login -> Arrays.asList(login.accountId(), login.client(), login.expiresAt()),
          row ->
              new Login(
                  row.id("id"),
                  row.id("account_id"),
                  row.text("client"),
                  row.instant("expires_at")));

  private PeopleTables() {}
}

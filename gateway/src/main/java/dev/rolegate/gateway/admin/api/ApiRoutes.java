package dev.rolegate.gateway.admin.api;

import java.util.List;
import java.util.stream.Stream;

/** Every signed route. */
public final class ApiRoutes {
  private ApiRoutes() {}

  public static List<ApiRoute> routes(ApiServices services) {
    return Stream.of(
            new TenantRoutes(services).routes(),
            ProjectRoutes.routes(services.transfers().transfers()),
            AccountRoutes.routes(),
            GroupRoutes.routes(),
            PermitRoutes.routes(),
            new KeyRoutes(services).routes(),
            new AuthorizedKeyRoutes(services).routes(),
            new TrustRoutes(services.trusts()).routes(),
            new ProviderRoutes(services.people()).routes(),
            BoundaryRoutes.routes(),
            new BucketRoutes(services).routes(),
            new StoreRoutes(services).routes(),
            new TransferRoutes(services.transfers()).routes(),
            new VerificationRoutes(services.transfers()).routes(),
            ExplainRoutes.routes(),
            new AuditRoutes(services.audit()).routes(),
            new AccessFileRoutes(services).routes())
        .flatMap(List::stream)
        .toList();
  }
}

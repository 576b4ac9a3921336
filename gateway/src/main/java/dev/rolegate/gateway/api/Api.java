package dev.rolegate.gateway.api;

import java.util.List;
import java.util.stream.Stream;

/** Every signed route. */
public final class Api {
  private Api() {}

  public static List<Route> routes(Services services) {
    return Stream.of(
            new TenantRoutes(services).routes(),
            ProjectRoutes.routes(services.transfers().transfers()),
            AccountRoutes.routes(),
            GroupRoutes.routes(),
            PermitRoutes.routes(),
            new KeyRoutes(services).routes(),
            new BucketRoutes(services).routes(),
            new StoreRoutes(services).routes(),
            new TransferRoutes(services.transfers()).routes(),
            new VerificationRoutes(services.transfers()).routes(),
            ExplainRoutes.routes(),
            new AuditRoutes(services.audit()).routes(),
            new FileRoutes(services).routes())
        .flatMap(List::stream)
        .toList();
  }
}

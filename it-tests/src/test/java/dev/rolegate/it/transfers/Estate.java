package dev.rolegate.it.transfers;

import dev.rolegate.it.replicas.Cluster;
import dev.rolegate.it.stores.Site;
import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import java.net.URI;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * A gateway's configuration with several real stores: {@code near} is the last of those at hand,
 * {@code twin} the same under another name, and {@code far} another gateway's embedded store.
 */
final class Estate {
  static final Site NEAR = Cluster.SITE;
  static final Site FAR = Sites.embedded();

  private Estate() {}

  /** With further stores by name. */
  static String config(Map<String, URI> scripted) {
    StringBuilder file = new StringBuilder("default_store: near\nstores:\n");
    BiConsumer<String, Map.Entry<URI, Key>> add =
        (name, store) ->
            file.append(
                "  %s: {url: '%s', access_key: '%s', secret_key_file: '%s'}\n"
                    .formatted(
                        name,
                        store.getKey(),
                        store.getValue().id(),
                        Scratch.file("secret", store.getValue().secret())));
    Map.of("near", NEAR, "twin", NEAR, "far", FAR)
        .forEach((name, site) -> add.accept(name, Map.entry(site.storeUrl(), site.storeKey())));
    scripted.forEach((name, url) -> add.accept(name, Map.entry(url, ScriptedStore.KEY)));
    return Scratch.file("rolegate.yaml", file.toString()).toString();
  }

  static Site site(String store) {
    return store.equals("far") ? FAR : NEAR;
  }

  static String bucketOn(String store, Gateway gateway) {
    String name = Scratch.name();
    gateway
        .admin()
        .post("/v1/buckets", "{'name': '%s', 'store': '%s'}".formatted(name, store))
        .ok();
    return name;
  }
}

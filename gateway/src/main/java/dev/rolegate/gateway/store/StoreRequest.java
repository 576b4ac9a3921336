package dev.rolegate.gateway.store;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * A store request under construction. Not thread-safe. Its maps may be changed until it is sent.
 *
 * @param path encoded
 * @param parameters decoded
 * @param headers by lower-case name
 */
public record StoreRequest(
    String method, String path, Map<String, String> parameters, Map<String, String> headers) {
  public StoreRequest {
    parameters = new HashMap<>(parameters);
    headers = new HashMap<>(headers);
  }

  /** Leaves out the headers, which may hold a customer's encryption key. */
  @Override
  public String toString() {
    return method + " " + path;
  }

  /** The request for a page of the parts of this request's upload. */
  public StoreRequest listParts(int after, int size) {
    StoreRequest list = new StoreRequest("GET", path, parameters, headers);
    list.headers
        .keySet()
        .removeIf(name -> !name.startsWith("x-amz-server-side-encryption-customer-"));
    list.parameters.keySet().retainAll(Set.of("uploadId"));
    list.parameters.put("max-parts", Integer.toString(size));
    if (after > 0) {
      list.parameters.put("part-number-marker", Integer.toString(after));
    }
    return list;
  }

  /** Whether the request is idempotent, and so safe to retry. */
  boolean canBeRepeated() {
    return method.equals("GET")
        || method.equals("HEAD")
        || (!method.equals("POST")
            && headers.keySet().stream().noneMatch(name -> name.startsWith("if-")));
  }
}

package dev.rolegate.gateway.config;

import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.DocumentValue;
import dev.rolegate.gateway.support.text.TextFiles;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The section {@code stores} of the configuration file. It is read only by {@code serve}, so other
 * commands need none of its secrets.
 *
 * @param paths finds a file that the section names
 */
record StoresSection(
    DocumentValue section,
    Path file,
    Function<String, Optional<String>> variables,
    Function<String, Path> paths) {
  private static final List<String> KEYS =
      List.of(
          "url",
          "region",
          "credentials",
          "ca",
          "checksums",
          "access_key",
          "access_key_file",
          "access_key_env",
          "secret_key",
          "secret_key_file",
          "secret_key_env");

  boolean namesEmbedded() {
    return section.has(Backends.EMBEDDED);
  }

  Map<String, Backend> external() {
    Map<String, Backend> stores = new TreeMap<>();
    try {
      section
          .fields()
          .forEach(
              (name, entry) -> {
                if (!name.matches("[a-z0-9][a-z0-9_-]{0,39}")) {
                  throw entry.invalid(
                      "a store's name has up to 40 lower-case letters, digits, - and _");
                }
                if (!name.equals(Backends.EMBEDDED)) {
                  stores.put(name, backend(name, entry));
                } else if (!entry.fields().isEmpty()) {
                  throw entry.invalid(
                      "the name embedded is reserved for the gateway's own store, which takes no"
                          + " settings");
                }
              });
    } catch (Problem problem) {
      throw problem.inFile(file);
    }
    return stores;
  }

  private Backend backend(String name, DocumentValue entry) {
    entry.allowOnly(KEYS.stream().map(key -> spelling(entry, key)).toArray(String[]::new));
    URI url =
        read(entry, "url", Settings::url)
            .orElseThrow(() -> entry.invalid("the store " + name + " needs a url"));
    Path ca = read(entry, "ca", paths).orElse(null);
    if (ca != null && !url.getScheme().equals("https")) {
      throw entry.get("ca").invalid("ca needs a url that starts with https://");
    }
    Credentials credentials =
        read(entry, "credentials", Backends::isAwsChain).orElse(false)
            ? null
            : new Credentials(
                secret(name, entry, "access_key"), new Secret(secret(name, entry, "secret_key")));
    return new Backend(
        url,
        read(entry, "region", Settings::region).orElse(Settings.DEFAULT_REGION),
        credentials,
        ca,
        read(entry, "checksums", Backends::checksums).orElse(ChecksumMode.AUTO));
  }

  private String secret(String name, DocumentValue entry, String key) {
    List<String> given =
        Stream.of(
                read(entry, key, text -> text),
                read(entry, key + "_file", text -> TextFiles.read(paths.apply(text)).strip()),
                read(
                    entry,
                    key + "_env",
                    variable ->
                        variables
                            .apply(variable)
                            .orElseThrow(
                                () -> Problem.invalid("the variable " + variable + " is not set"))
                            .strip()))
            .flatMap(Optional::stream)
            .toList();
    if (given.size() != 1 || given.get(0).isEmpty()) {
      throw entry.invalid(
          "the store %1$s needs its key: give one of %2$s, %2$s_file and %2$s_env, or credentials: aws"
              .formatted(name, key));
    }
    return given.get(0);
  }

  private static <T> Optional<T> read(DocumentValue entry, String key, Function<String, T> parser) {
    DocumentValue value = entry.get(spelling(entry, key));
    return value
        .optionalText()
        .map(
            text -> {
              try {
                return value.blame(() -> parser.apply(text.strip()));
              } catch (IllegalArgumentException e) {
                throw value.invalid(key + " " + e.getMessage());
              }
            });
  }

  /** As elsewhere in the file, a key may use hyphens or underscores. */
  private static String spelling(DocumentValue entry, String key) {
    return entry.has(key.replace('_', '-')) ? key.replace('_', '-') : key;
  }
}

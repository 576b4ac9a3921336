package dev.rolegate.authz.decision;

import dev.rolegate.authz.model.RulePath;

/** Which keys of a bucket a question is about. Only policy rules tell them apart. */
public sealed interface Keys {
  /** The whole resource. */
  Keys ALL = new Under("");

  /** At least one key, whichever it is. */
  Keys ANY = new Any();

  boolean areCoveredBy(RulePath path);

  /** What to say after the bucket's name; empty if these are not particular keys. */
  String inWords();

  /** One key. */
  record One(String key) implements Keys {
    @Override
    public boolean areCoveredBy(RulePath path) {
      return path.covers(key);
    }

    @Override
    public String inWords() {
      return " for the key " + key;
    }
  }

  /** Every key that starts with the prefix. */
  record Under(String prefix) implements Keys {
    @Override
    public boolean areCoveredBy(RulePath path) {
      return path.coversAllUnder(prefix);
    }

    @Override
    public String inWords() {
      return prefix.isEmpty() ? "" : " for the prefix " + prefix;
    }
  }

  /** At least one key that starts with the prefix, as for a listing that can be narrowed. */
  record SomeUnder(String prefix) implements Keys {
    @Override
    public boolean areCoveredBy(RulePath path) {
      return path.coversSomeUnder(prefix);
    }

    @Override
    public String inWords() {
      return new Under(prefix).inWords();
    }
  }

  /** See {@link #ANY}. */
  record Any() implements Keys {
    @Override
    public boolean areCoveredBy(RulePath path) {
      return true;
    }

    @Override
    public String inWords() {
      return "";
    }
  }
}

package dev.rolegate.s3.listing;

/**
 * One object, version, upload or folder of a listing.
 *
 * @param fields the markup inside its element, without its name
 */
record Entry(String element, Position position, String fields) {
  private static final String FOLDER = "CommonPrefixes";

  static Entry folder(String name) {
    return new Entry(FOLDER, new Position(name, ""), "");
  }

  String name() {
    return position.key();
  }

  boolean isFolder() {
    return element.equals(FOLDER);
  }

  int chars() {
    return name().length() + fields.length();
  }

  /** An object as a listing of versions shows it. */
  Entry asNullVersion() {
    return isFolder()
        ? this
        : new Entry(
            "Version",
            new Position(name(), "null"),
            "<VersionId>null</VersionId><IsLatest>true</IsLatest>" + fields);
  }
}

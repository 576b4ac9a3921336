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
}

package dev.rolegate.it.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.Site;
import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.Sts;
import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.MultipartUpload;
import software.amazon.awssdk.services.s3.model.S3Object;

/** The console's Files page, in Chromium. */
class FilesIT {
  private static final String SITES = "dev.rolegate.it.stores.Sites#all";
  private static final int PART_BYTES = 16 << 20;
  private static Browser browser;
  private static Path downloads;

  private Site site;
  private Gateway gateway;
  private String bucket;

  @BeforeAll
  static void start() {
    browser = new Browser();
    downloads = Scratch.folder();
    browser.driver.executeCdpCommand(
        "Browser.setDownloadBehavior",
        Map.of("behavior", "allow", "downloadPath", downloads.toString()));
    browser.driver.executeCdpCommand("Network.enable", Map.of());
  }

  @AfterAll
  static void stop() {
    if (browser != null) {
      browser.close();
    }
  }

  @BeforeEach
  void useTheEmbeddedStore() {
    use(Sites.embedded());
  }

  /** No script failed, and neither CORS nor the content security policy stopped anything. */
  @AfterEach
  void check() {
    block();
    assertThat(browser.driver.manage().logs().get(LogType.BROWSER).getAll())
        .map(LogEntry::getMessage)
        .allMatch(message -> message.matches("(?s).*status of 4.*|.*ERR_BLOCKED_BY.*|.*\\[DOM].*"));
    site.gateway().assertHealthy();
  }

  private void use(Site chosen) {
    site = chosen;
    gateway = site.gateway();
    bucket = gateway.admin().newBucket();
  }

  private void open(Key key, String prefix) {
    browser.forget(gateway.adminUrl());
    browser.driver.get(gateway.adminUrl() + "/healthz");
    browser.driver.executeAsyncScript(
        """
        const [id, secret, done] = arguments;
        import('/assets/api.js')
          .then(api => api.signIn({access_key_id: id, secret_access_key: secret})).then(done, done)
        """,
        key.id(),
        key.secret());
    browser.driver.get(
        gateway.adminUrl() + "/#/files/" + bucket + "?prefix=" + RawRequest.encode(prefix));
    browser.see("All buckets");
  }

  private Key keyFor(String role, String... paths) {
    return gateway.admin().keyByRule(bucket, role, paths);
  }

  private void put(String key, String content) {
    put(key, content, "text/plain");
  }

  private void put(String key, String content, String type) {
    site.admin()
        .putObject(
            put -> put.bucket(bucket).key(key).contentType(type), RequestBody.fromString(content));
  }

  private String stored(String key) {
    return new String(site.stored(bucket, key), UTF_8);
  }

  private List<String> keys() {
    return site.admin().listObjectsV2(list -> list.bucket(bucket)).contents().stream()
        .map(S3Object::key)
        .toList();
  }

  private List<MultipartUpload> openUploads() {
    return site.admin().listMultipartUploads(list -> list.bucket(bucket)).uploads();
  }

  private static List<String> texts(String selector) {
    List<?> found =
        (List<?>)
            browser.driver.executeScript(
                "return [...document.querySelectorAll(arguments[0])].map(each => each.textContent)",
                selector);
    return found.stream().map(String.class::cast).toList();
  }

  private static void seeNames(String... names) {
    awaitOnPage(List.of(names).toString(), () -> texts(".files .entry").equals(List.of(names)));
  }

  private static void awaitOnPage(String what, Callable<Boolean> condition) {
    try {
      Unchecked.await(what, condition);
    } catch (AssertionError late) {
      throw new AssertionError("waiting for " + what + " on: " + browser.text(), late);
    }
  }

  private static List<String> controls() {
    return texts(".heading button, .files .row-actions button");
  }

  private static void choose(Path... files) {
    browser
        .driver
        .findElement(By.cssSelector("input[type=file]:not([webkitdirectory])"))
        .sendKeys(Stream.of(files).map(Path::toString).collect(Collectors.joining("\n")));
  }

  private static void drop(Path... paths) {
    Map<String, Object> data =
        Map.of(
            "items",
            List.of(),
            "files",
            Stream.of(paths).map(Path::toString).toList(),
            "dragOperationsMask",
            1);
    for (String type : List.of("dragEnter", "dragOver", "drop")) {
      browser.driver.executeCdpCommand(
          "Input.dispatchDragEvent", Map.of("type", type, "x", 700, "y", 300, "data", data));
    }
  }

  /** Makes the browser's requests to these URLs fail, as a broken network would. */
  private static void block(String... patterns) {
    browser.driver.executeCdpCommand("Network.setBlockedURLs", Map.of("urls", List.of(patterns)));
  }

  private static String downloaded(String name) {
    Path file = downloads.resolve(name);
    awaitOnPage("the download of " + name, () -> Files.exists(file) && Files.size(file) > 0);
    String content = Unchecked.get(() -> Files.readString(file));
    Unchecked.run(() -> Files.delete(file));
    return content;
  }

  private static boolean warnsBeforeLeaving() {
    return browser
        .driver
        .executeScript("return dispatchEvent(new Event('beforeunload', {cancelable: true}))")
        .equals(false);
  }

  /** Presses Tab until the control with that name has the focus, and then Enter. */
  private static void press(String name) {
    for (int tabs = 0; tabs < 60; tabs++) {
      if (name.equals(
          browser.driver.executeScript(
              "const e = document.activeElement; return e.ariaLabel ?? e.textContent"))) {
        new Actions(browser.driver).sendKeys(Keys.ENTER).perform();
        return;
      }
      new Actions(browser.driver).sendKeys(Keys.TAB).perform();
    }
    throw new AssertionError("Tab does not reach " + name + " on: " + browser.text());
  }

  private static void shoot(String name) {
    try {
      browser.shoot("files-" + name + "-wide");
      browser.driver.executeScript("document.documentElement.dataset.theme = 'dark'");
      browser.resize(390, 900);
      browser.shoot("files-" + name + "-narrow");
    } finally {
      browser.driver.executeScript("document.documentElement.dataset.theme = 'light'");
      browser.resize(1280, 800);
    }
  }

  @ParameterizedTest
  @MethodSource(SITES)
  void everyNameIsTextAndReachesTheStoreUnchanged(Site each) {
    use(each);
    String folder = "a+b %41 #?/";
    List<String> names =
        List.of(
            "100%25 + #1 & 'two'?.txt",
            "<img src=x onerror=alert(1)>", "gnp\u202e.exe", "שלום עולם.txt");
    put(folder + "first", "first");
    open(gateway.adminKey(), "");
    browser.click(folder);
    seeNames("first");
    String shownAs = "gnp[U+202E].exe";

    // The names are made in the page, because the JVM's file names depend on its locale.
    browser.driver.executeScript(
        """
        const chosen = new DataTransfer();
        for (const name of arguments[0]) chosen.items.add(new File(['of ' + name], name));
        const input = document.querySelector('input[type=file]:not([webkitdirectory])');
        input.files = chosen.files;
        input.dispatchEvent(new Event('change'))
        """,
        names);
    browser.see("4 of 4 files uploaded");
    seeNames(names.get(0), names.get(1), "first", shownAs, names.get(3));
    names.forEach(
        name ->
            assertThat(
                    site.admin()
                        .getObjectAsBytes(get -> get.bucket(bucket).key(folder + name))
                        .asUtf8String())
                .isEqualTo("of " + name));
    assertThat(browser.driver.findElements(By.cssSelector("main img"))).isEmpty();
    shoot("names");

    browser.click(names.get(3));
    browser.see("of " + names.get(3));
    browser.click("Close");
    browser.type("Search by the start of a name", "100%25 +");
    seeNames(names.get(0));
    browser.click("Download");
    assertThat(downloaded("100%25 + #1 & 'two'_.txt")).isEqualTo("of " + names.get(0));
    browser.click("Delete");
    browser.see("This cannot be undone");
    browser.click("Delete");
    browser.see("Nothing matches");
    assertThat(keys()).hasSize(4).doesNotContain(folder + names.get(0));

    browser.click(bucket);
    browser.click("Delete " + folder);
    browser.see("with all that is in it");
    browser.click("Delete");
    browser.see("This folder is empty");
    assertThat(keys()).isEmpty();
  }

  @Test
  void aGibibyteArrivesInPartsAndWhole() throws IOException {
    Path file = Scratch.folder().resolve("large.bin");
    ByteBuffer block = ByteBuffer.wrap(Scratch.bytes(1 << 20));
    try (FileChannel out = FileChannel.open(file, CREATE_NEW, WRITE)) {
      for (int i = 0; i < 1024; i++) {
        block.clear().putInt(0, i);
        while (block.hasRemaining()) {
          out.write(block);
        }
      }
    }
    try {
      open(keyFor("storage.object-editor", "*"), "");
      choose(file);
      awaitOnPage(
          "some progress",
          () ->
              browser
                  .driver
                  .executeScript("return document.querySelector('li progress')?.value > 0")
                  .equals(true));
      assertThat(warnsBeforeLeaving()).isTrue();
      browser.shoot("files-uploading");
      for (int quarter = 1; quarter <= 4; quarter++) {
        double share = quarter / 4.0;
        awaitOnPage(
            share + " of the upload",
            () ->
                browser
                    .driver
                    .executeScript(
                        "return (document.querySelector('li progress')?.position ?? 1) >="
                            + " arguments[0]",
                        share)
                    .equals(true));
      }
      browser.see("1 of 1 file uploaded");

      assertThat(
              Files.mismatch(file, gateway.dataDir().resolve("objects/" + bucket + "/large.bin")))
          .isEqualTo(-1);
      assertThat(site.admin().headObject(head -> head.bucket(bucket).key("large.bin")).eTag())
          .endsWith("-64\"");
      assertThat(warnsBeforeLeaving()).isFalse();
    } finally {
      Files.delete(file);
      site.admin().deleteObject(delete -> delete.bucket(bucket).key("large.bin"));
    }
  }

  @Test
  void anUploadThatIsCancelledOrFailsLeavesNoParts() {
    open(keyFor("storage.object-editor", "*"), "");
    Path file = Scratch.file("parts.bin", Scratch.bytes(PART_BYTES + 1));
    block("*partNumber=2*");

    choose(file);
    Unchecked.await("the upload's start", () -> !openUploads().isEmpty());
    browser.click("Cancel parts.bin");
    browser.see("Not uploaded");
    assertThat(openUploads()).isEmpty();

    choose(file);
    browser.see("Your browser cannot reach the S3 port at " + gateway.url());
    assertThat(browser.text()).contains("--public-url", "certificate");
    assertThat(openUploads()).isEmpty();
    assertThat(keys()).isEmpty();
    shoot("failed");
  }

  @ParameterizedTest
  @MethodSource(SITES)
  void aFileIsReplacedOnlyAfterAskingAndAPartIsSentAgain(Site each) {
    use(each);
    put("large.bin", "old");
    put("small.bin", "old");
    byte[] large = Scratch.bytes(PART_BYTES + 1);
    open(keyFor("storage.uploader", "*"), "");

    site.assertUnchanged(
        bucket,
        () -> {
          choose(
              Scratch.file("large.bin", large),
              Scratch.file("small.bin", Scratch.bytes(PART_BYTES)));
          browser.see("2 waiting for your answer");
        });
    shoot("taken");
    browser.click("Skip small.bin");
    browser.driver.executeScript(
        """
        const open = XMLHttpRequest.prototype.open;
        window.secondParts = 0;
        XMLHttpRequest.prototype.open = function (method, url) {
          if (url.includes('partNumber=2')) this.addEventListener('loadend', () => secondParts++);
          open.call(this, method, url);
        }
        """);
    block("*partNumber=2*");
    browser.click("Replace large.bin");
    awaitOnPage(
        "a failed part", () -> browser.driver.executeScript("return secondParts > 0").equals(true));
    block();
    browser.see("1 of 2 files uploaded");

    assertThat(site.stored(bucket, "large.bin")).isEqualTo(large);
    assertThat(stored("small.bin")).isEqualTo("old");
  }

  @Test
  void aPersonWithOnePrefixSeesOnlyThatAndCanDropAFolderThere() throws IOException {
    put("home/bob/diary.txt", "private");
    put("top.txt", "private");
    open(keyFor("storage.object-editor", "home/alice/*"), "");
    browser.click("All buckets");
    browser.see("Choose a bucket");
    assertThat(texts(".entry")).containsExactly(bucket);
    press(bucket);
    seeNames("home/");
    assertThat(controls()).isEmpty();
    press("home/");
    seeNames("alice/");
    press("alice/");
    browser.see("This folder is empty");
    assertThat(controls()).containsExactly("New folder", "Upload a folder", "Upload files");

    Path trip = Files.createDirectories(Scratch.folder().resolve("trip/day 1")).getParent();
    Files.writeString(trip.resolve("day 1/notes.txt"), "notes");
    drop(trip, Scratch.file("plan.txt", "plan"));
    seeNames("trip/", "plan.txt");
    assertThat(stored("home/alice/trip/day 1/notes.txt")).isEqualTo("notes");
    assertThat(browser.text()).doesNotContain("Versions", "Deleted files");
    shoot("own-folder");

    press("Link plan.txt");
    browser.see("Anyone who has the link");
    press("Make a link");
    browser.see("It works until");
    shoot("link");
    URI link = URI.create(texts("dialog pre").get(0));
    assertThat(link.getRawQuery()).contains("X-Amz-Expires=3600").doesNotContain("x-id");
    assertThat(
            new RawRequest(link, "GET", link.getRawPath() + "?" + link.getRawQuery())
                .send()
                .ok()
                .body())
        .isEqualTo("plan");
    press("Close");

    press("New folder");
    browser.type("Name", "2030");
    press("Open");
    browser.see("This folder is empty");
    browser.driver.findElement(By.cssSelector("input[webkitdirectory]")).sendKeys(trip.toString());
    seeNames("trip/");
    assertThat(stored("home/alice/2030/trip/day 1/notes.txt")).isEqualTo("notes");

    browser.driver.executeScript("location.hash = '#/files/" + bucket + "?prefix=home/bob/'");
    browser.see("You have no access here");
    assertThat(controls()).isEmpty();
    assertThat(browser.text()).doesNotContain("diary");
  }

  @Test
  void eachRoleGetsOnlyItsOwnControls() {
    put("in/report.txt", "figures");

    open(keyFor("storage.viewer", "*"), "in/");
    seeNames("report.txt");
    assertThat(controls()).containsExactly("Download", "Link");
    open(keyFor("storage.object-lister", "*"), "in/");
    seeNames("report.txt");
    assertThat(controls()).isEmpty();

    open(keyFor("storage.uploader", "in/*"), "");
    browser.click("in/");
    browser.see("You may not list this folder");
    assertThat(controls()).containsExactly("New folder", "Upload a folder", "Upload files");
    assertThat(browser.text()).doesNotContain("report");

    open(keyFor("storage.object-viewer", "in/*"), "in/");
    browser.see("type its whole name above");
    browser.type("Name of a file or folder", "report.txt");
    seeNames("report.txt");
    assertThat(controls()).containsExactly("Download", "Link");
    browser.click("Download");
    assertThat(downloaded("report.txt")).isEqualTo("figures");
  }

  @Test
  void aBoundaryTakesControlsAway() {
    put("in/report.txt", "figures");
    Key key = keyFor("storage.object-editor", "*");
    open(key, "");
    String listing =
        "{'Effect': 'Allow', 'Action': 's3:ListBucket', 'Resource': '*', 'Condition':"
            + " {'StringLike': {'s3:prefix': 'in/*'}}}";
    String policy = Sts.policy(listing, Sts.allow("s3:GetObject", bucket + "/in/*"));
    gateway
        .admin()
        .call("PUT", "/v1/boundaries/" + key.id(), "{\"boundary\": " + policy + "}")
        .ok();

    browser.click("All buckets");
    browser.click("Open a bucket");
    browser.type("Name", bucket + Keys.ENTER);
    browser.type("Name of a file or folder", "in/" + Keys.ENTER);
    browser.see("report.txt");
    assertThat(controls()).containsExactly("Download", "Link");
  }

  @Test
  void aRightThatIsLostAfterThePageWasDrawnChangesNothing() {
    put("report.txt", "figures");
    open(keyFor("storage.object-editor", "*"), "");
    seeNames("report.txt");
    keyFor("storage.viewer", "other/*");

    site.assertUnchanged(
        bucket,
        () -> {
          choose(Scratch.file("new.txt", "new"));
          browser.see("1 failed");
          browser.see("storage.objects.upload");
        });

    open(keyFor("storage.object-editor", "*"), "");
    browser.click("Delete report.txt");
    browser.see("This cannot be undone");
    keyFor("storage.viewer", "other/*");
    site.assertUnchanged(
        bucket,
        () -> {
          browser.click("Delete");
          browser.see("storage.objects.delete");
        });
  }

  @Test
  void uploadedPagesAndImagesDoNotRun() {
    String script = "<script>localStorage.setItem('ran', 'yes')</script>";
    put("page.html", "<h1>Hello</h1>" + script, "text/html");
    put(
        "picture.svg",
        "<svg xmlns='http://www.w3.org/2000/svg' width='320' height='200'>"
            + script
            + "<circle cx='160' cy='100' r='80' fill='teal'/></svg>",
        "image/svg+xml");
    put("long.log", "a line of the log\n".repeat(20_000) + "the end");
    put("program", "\0\1\2");
    open(keyFor("storage.viewer", "*"), "");

    press("page.html");
    browser.see("<h1>Hello</h1>" + script);
    shoot("text");
    press("Download");
    assertThat(downloaded("page.html")).endsWith(script);
    press("Close");
    browser.click("picture.svg");
    awaitOnPage(
        "the image",
        () ->
            browser
                .driver
                .executeScript("return document.querySelector('dialog img')?.naturalWidth === 320")
                .equals(true));
    assertThat(browser.driver.findElement(By.cssSelector("dialog img")).getDomAttribute("src"))
        .startsWith(gateway.url() + "/" + bucket + "/picture.svg?");
    shoot("image");
    browser.click("Close");
    browser.click("long.log");
    awaitOnPage("the text", () -> texts("dialog p").contains("This is the first 256.0 KiB."));
    assertThat(texts("dialog pre").get(0)).hasSize(256 * 1024);
    browser.click("Close");
    browser.click("program");
    browser.see("neither text nor an image");

    assertThat(browser.driver.getCurrentUrl()).startsWith(gateway.adminUrl() + "/#/files/");
    assertThat(browser.driver.executeScript("return localStorage.getItem('ran')")).isNull();
  }

  @ParameterizedTest
  @MethodSource(SITES)
  void versionsAreListedAndRestoredWhereTheStoreHasThem(Site each) {
    use(each);
    Key key = keyFor("storage.object-editor", "mine/*");
    String name = "a+b %41 #.txt";
    if (site.has(Feature.VERSIONS)) {
      site.admin()
          .putBucketVersioning(
              put -> put.bucket(bucket).versioningConfiguration(to -> to.status("Enabled")));
    }
    put("mine/" + name, "first");
    put("mine/" + name, "the second");
    put("mine/" + name + ".bak", "another file");
    open(key, "mine/");
    seeNames(name, name + ".bak");
    if (!site.has(Feature.VERSIONS)) {
      assertThat(browser.text()).doesNotContain("Versions", "Deleted files");
      return;
    }

    browser.click("Versions " + name);
    browser.see("Current");
    assertThat(texts("dialog td:nth-child(2)")).containsExactly("10 B", "5 B");
    shoot("versions");
    browser.click("Restore");
    browser.see("Current files");
    assertThat(stored("mine/" + name)).isEqualTo("first");

    browser.click("Delete " + name);
    browser.see("under Deleted files");
    browser.click("Delete");
    seeNames(name + ".bak");
    browser.click("Deleted files");
    seeNames(name);
    shoot("deleted");
    browser.click("Versions " + name);
    browser.see("Restoring saves a copy");
    assertThat(texts("dialog td:nth-child(2)")).containsExactly("", "5 B", "10 B", "5 B");
    browser.click("Download");
    assertThat(downloaded(name)).isEqualTo("first");
    browser.click("Restore");
    browser.see("No deleted files");
    assertThat(stored("mine/" + name)).isEqualTo("first");

    IntStream.range(0, 100).forEach(i -> put("mine/" + name, "again"));
    browser.click("Current files");
    browser.click("Versions " + name);
    browser.click("Show more");
    awaitOnPage("every version", () -> texts("dialog tbody tr").size() == 105);
    browser.click("Close");
    browser.click("Deleted files");
    browser.see("Show more");

    site.admin()
        .putBucketVersioning(
            put -> put.bucket(bucket).versioningConfiguration(to -> to.status("Suspended")));
    browser.click("Current files");
    browser.click("Delete " + name);
    browser.see("Versioning is suspended");
  }

  @Test
  void aPageThatIsOvertakenDoesNotTakeTheUploadsAway() {
    open(keyFor("storage.object-editor", "*"), "");
    // What the router does with a page that loads after a later one: it builds it, and drops it.
    browser.driver.executeAsyncScript(
        """
        const [name, done] = arguments;
        Promise.all([import('/assets/pages/files.js'), import('/assets/dom.js')])
          .then(async ([files, dom]) => dom.h('main', '', await files.filesPage({name, query: new URLSearchParams()})))
          .then(() => done())
        """,
        bucket);
    assertThat(texts(".uploads h2")).containsExactly("Uploads");
  }

  @Test
  void aFolderOf100000FilesCostsWhatASmallOneDoes() throws IOException {
    AtomicInteger size = new AtomicInteger();
    AtomicInteger served = new AtomicInteger();
    ScriptedStore.Script folder =
        request -> {
          String line = request.line();
          if (!line.contains("list-type=2")) {
            request.answer(200, "<VersioningConfiguration/>");
            return;
          }
          int from = parameter(line, "continuation-token", 0);
          int to = Math.min(size.get(), from + parameter(line, "max-keys", 1000));
          served.addAndGet(to - from);
          request.answer(
              200,
              IntStream.range(from, to)
                  .mapToObj(
                      "<Contents><Key>f%06d</Key><Size>1</Size><LastModified>2030-01-01T00:00:00Z</LastModified></Contents>"
                          ::formatted)
                  .collect(
                      Collectors.joining(
                          "",
                          "<ListBucketResult><IsTruncated>%s</IsTruncated><NextContinuationToken>%d</NextContinuationToken>"
                              .formatted(to < size.get(), to),
                          "</ListBucketResult>")));
        };
    try (ScriptedStore store = new ScriptedStore();
        Gateway inFront = store.front(Gateway.builder())) {
      gateway = inFront;
      bucket = "bucket";
      List<List<String>> calls = new ArrayList<>();
      for (int files : List.of(3, 100_000)) {
        size.set(files);
        served.set(0);
        store.play(folder);
        open(gateway.adminKey(), "");
        browser.see("f000002");
        calls.add(store.requests().stream().map(ScriptedStore.Request::line).toList());
      }
      assertThat(calls.get(1)).hasSize(2).isEqualTo(calls.get(0));
      assertThat(served).hasValue(100);

      browser.click("Show more");
      awaitOnPage("the second page", () -> texts(".files .entry").size() == 200);
      assertThat(texts(".files .entry")).startsWith("f000000").endsWith("f000199");
      assertThat(store.requests()).hasSize(3);
      assertThat(served).hasValue(200);
    }
  }

  private static int parameter(String line, String name, int ifAbsent) {
    return line.contains(name + "=")
        ? Integer.parseInt(line.replaceFirst(".*" + name + "=(\\d+).*", "$1"))
        : ifAbsent;
  }
}

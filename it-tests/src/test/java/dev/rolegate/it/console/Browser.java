package dev.rolegate.it.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.io.File;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/**
 * Headless Chromium, used as a person would: by the words on the page. It can reach nothing but
 * loopback.
 */
final class Browser implements AutoCloseable {
  private static final Path SCREENSHOTS = Scratch.PROJECT.resolve("it-tests/target/screenshots");

  final ChromeDriver driver;

  Browser() {
    Program.assumeInstalled("chromedriver");
    Function<String, File> find =
        names ->
            new File(
                Program.start(
                        List.of(
                            "sh",
                            "-c",
                            "for name in " + names + "; do command -v $name && break; done"),
                        Map.of())
                    .finish()
                    .ok()
                    .strip());
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(find.apply("chromedriver"))
                .build(),
            new ChromeOptions()
                .setBinary(find.apply("chromium chromium-browser google-chrome"))
                .addArguments(
                    "--headless",
                    "--no-sandbox",
                    "--disable-dev-shm-usage",
                    "--disable-gpu",
                    "--no-proxy-server",
                    "--disable-background-networking",
                    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
                    "--lang=en-US"));
    resize(1280, 800);
  }

  void resize(int width, int height) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
  }

  /** Leaves the site, and drops what it has kept in the browser. */
  void forget(URI site) {
    driver.get("about:blank");
    driver.executeCdpCommand(
        "Storage.clearDataForOrigin",
        Map.of("origin", site.toString(), "storageTypes", "local_storage"));
  }

  /** Opens a page of the console, and waits for its title. */
  void visit(String page, String title) {
    driver.executeScript("location.hash = arguments[0]", "#/" + page);
    until(
        "the page " + title,
        () ->
            driver.findElement(By.cssSelector("#app:not([aria-busy]) h1")).getText().equals(title));
  }

  /** The visible text of the open dialog, or else of the page. */
  String text() {
    return scope().getText().replaceAll("\\s+", " ");
  }

  void see(String words) {
    until("\"" + words + "\"", () -> text().contains(words));
  }

  void miss(String words) {
    until("the end of \"" + words + "\"", () -> !text().contains(words));
  }

  /** Clicks the button, link or choice with that name. */
  void click(String name) {
    until(
        "\"" + name + "\" to click",
        () -> {
          WebElement target =
              scope()
                  .findElement(
                      By.xpath(
                          ".//*[self::button or self::a or self::strong or self::option][normalize-space()='%1$s' or @aria-label='%1$s']"
                              .formatted(name)));
          if (!target.isEnabled()) {
            return false;
          }
          target.click();
          return true;
        });
  }

  /** Replaces the text of the last field with that label. */
  void type(String label, String text) {
    until(
        "the field " + label,
        () -> {
          WebElement field =
              scope()
                  .findElement(
                      By.xpath(
                          "(.//label[span[1]='%1$s']//*[self::input or self::textarea] | .//input[@aria-label='%1$s'])[last()]"
                              .formatted(label)));
          field.sendKeys(
              org.openqa.selenium.Keys.chord(org.openqa.selenium.Keys.CONTROL, "a"), text);
          return true;
        });
  }

  /** Sends keys to whatever has the focus. */
  void press(String keys) {
    new Actions(driver).sendKeys(keys).perform();
  }

  /** Waits for an element, which may be on another site's page. */
  void await(By element) {
    until(element.toString(), () -> driver.findElement(element).isDisplayed());
  }

  /** The cells of the first row that starts with that text. */
  List<String> row(String first) {
    return driver
        .findElements(
            By.xpath("(//tr[td[1][starts-with(normalize-space(), '" + first + "')]])[1]/td"))
        .stream()
        .map(cell -> cell.getText().replaceAll("\\s+", " ").replace("– No", "-"))
        .toList();
  }

  /** Keeps a picture for a person to look at, and checks that the page fits its window. */
  void shoot(String name) {
    Unchecked.run(
        () ->
            Files.write(
                Files.createDirectories(SCREENSHOTS).resolve(name + ".png"),
                driver.getScreenshotAs(OutputType.BYTES)));
    assertThat(driver.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
        .as(name + " fits its window")
        .isEqualTo(true);
  }

  void shootWideAndNarrow(String name) {
    resize(1280, 1500);
    try {
      shoot(name + "-wide");
      resize(390, 1900);
      shoot(name + "-narrow");
    } finally {
      resize(1280, 800);
    }
  }

  /** No script failed, and the content security policy stopped nothing. */
  void assertQuiet() {
    assertThat(driver.manage().logs().get(LogType.BROWSER).getAll())
        .map(LogEntry::getMessage)
        .allMatch(message -> message.matches("(?s).*/console/.*status of 4.*|.*\\[DOM].*"));
  }

  private WebElement scope() {
    List<WebElement> dialogs = driver.findElements(By.cssSelector("dialog[open]"));
    return dialogs.isEmpty()
        ? driver.findElement(By.cssSelector("#app:not([aria-busy])"))
        : dialogs.get(dialogs.size() - 1);
  }

  private void until(String what, BooleanSupplier condition) {
    try {
      Unchecked.await(
          what,
          () -> {
            try {
              return condition.getAsBoolean();
            } catch (WebDriverException stillDrawing) {
              return false;
            }
          });
    } catch (AssertionError e) {
      throw new AssertionError(
          "waiting for "
              + what
              + " on:\n"
              + driver.findElement(By.tagName("body")).getText()
              + "\n"
              + driver.manage().logs().get(LogType.BROWSER).getAll(),
          e);
    }
  }

  @Override
  public void close() {
    driver.quit();
  }
}

using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.Support;

/// <summary>One Chromium for the whole run: the program in <c>AUCTION_TEST_BROWSER</c>, or else the first on PATH.</summary>
internal sealed class Chromium(IPlaywright playwright, IBrowser browser) : IAsyncDisposable
{
    public const float TimeoutMs = 60_000;

    // The shell comes first, as it draws no window of its own around each page.
    private static readonly string[] Names =
    [
        "chromium-headless-shell",
        "chromium",
        "chromium-browser",
        "google-chrome",
        "chrome.exe",
    ];

    private static readonly string[] Switches =
    [
        "--disable-gpu",
        "--disable-quic",
        // A window keeps its frame from page to page. This replaces Playwright's list, which the other two are from.
        "--enable-features=RenderDocument:level/crashed-frame,CDPScreenshotNewSurface,SkipListAccountsWithoutGaiaCookies",
        // No page lives long enough to repay the optimising of its scripts.
        "--js-flags=--no-opt --no-maglev --single-threaded-gc",
    ];

    public IBrowser Browser => browser;

    public static async Task<Chromium> LaunchAsync()
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var program = Environment.GetEnvironmentVariable("AUCTION_TEST_BROWSER")
            ?? Names
                .SelectMany(name => folders.Select(folder => Path.Combine(folder, name)))
                .FirstOrDefault(File.Exists);
        Assert.SkipWhen(program is null, "No Chromium is on PATH, and AUCTION_TEST_BROWSER names none.");
        Assertions.SetDefaultExpectTimeout(TimeoutMs);
        var playwright = await Playwright.CreateAsync();
        var options = new BrowserTypeLaunchOptions { ExecutablePath = program, Args = Switches };
        return new(playwright, await playwright.Chromium.LaunchAsync(options));
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }
}

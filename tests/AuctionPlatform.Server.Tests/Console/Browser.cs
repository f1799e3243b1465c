using AuctionPlatform.Server.Tests.Support;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.WebConsole;

/// <summary>One Chromium for a class of tests: the program in <c>AUCTION_TEST_BROWSER</c>, or else the first on PATH.</summary>
public sealed class Browser : IAsyncDisposable
{
    private const float PatienceMs = 60_000;

    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

    private IPlaywright? _playwright;
    private IBrowser? _browser;

    /// <summary>Scripts that failed, and whatever the content security policy blocked.</summary>
    public List<string> Complaints { get; } = [];

    /// <summary>A window with cookies of its own, signed in by keyboard unless there is no key.</summary>
    public async Task<IPage> OpenAsync(TestNode node, string? key, BrowserNewContextOptions? options = null)
    {
        _browser ??= await LaunchAsync();
        var context = await _browser.NewContextAsync(
            new(options ?? new()) { BaseURL = node.Url.ToString(), Locale = "en-GB" }
        );
        context.SetDefaultTimeout(PatienceMs);
        var page = await context.NewPageAsync();
        page.PageError += (_, error) => Complaints.Add(error);
        page.Console += (_, message) =>
            Complaints.AddRange(
                message.Text.Contains("Content Security Policy", StringComparison.Ordinal) ? [message.Text] : []
            );
        await page.GotoAsync("/");
        if (key is not null)
        {
            await page.TypeByKeyboardAsync("#key", key);
            await page.Keyboard.PressAsync("Enter");
            await page.ShowsAsync("Sign out");
        }

        return page;
    }

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        _playwright?.Dispose();
    }

    private async Task<IBrowser> LaunchAsync()
    {
        var program = Environment.GetEnvironmentVariable("AUCTION_TEST_BROWSER")
            ?? (Environment.GetEnvironmentVariable("PATH") ?? "")
                .Split(Path.PathSeparator)
                .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)))
                .FirstOrDefault(File.Exists);
        Assert.SkipWhen(program is null, "No Chromium is on PATH, and AUCTION_TEST_BROWSER names none.");
        Assertions.SetDefaultExpectTimeout(PatienceMs);
        _playwright = await Playwright.CreateAsync();
        return await _playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = program, Args = ["--disable-gpu", "--disable-quic"] }
        );
    }
}

internal static class PageSteps
{
    public static Task ShowsAsync(this IPage page, string text) =>
        Assertions.Expect(page.Locator("body")).ToContainTextAsync(text, new() { UseInnerText = true });

    /// <summary>Presses Tab until the link or button with this text has the focus, then Enter.</summary>
    public static async Task PressAsync(this IPage page, string text)
    {
        await page.TabToAsync(page.Locator($":is(a, button, summary):text-is('{text}'), a:has(> :text-is('{text}'))"));
        await page.Keyboard.PressAsync("Enter");
    }

    public static async Task TypeByKeyboardAsync(this IPage page, string selector, string text)
    {
        await page.TabToAsync(page.Locator(selector));
        await page.Keyboard.PressAsync("ControlOrMeta+A");
        await page.Keyboard.InsertTextAsync(text);
    }

    public static async Task<byte[]> DownloadAsync(this IPage page, string text)
    {
        var download = await page.RunAndWaitForDownloadAsync(() => page.PressAsync(text));
        return await File.ReadAllBytesAsync(await download.PathAsync());
    }

    /// <summary>Asserts that axe finds no violation of any weight, and that nothing needs scrolling sideways on a phone.</summary>
    public static async Task IsUsableAsync(this IPage page)
    {
        await page.WaitForLoadStateAsync();
        var violations = (await page.RunAxe())
            .Violations.Select(rule => $"{rule.Id} at {string.Join(", ", rule.Nodes.Select(node => node.Html))}")
            .ToList();
        Assert.True(violations.Count == 0, $"{page.Url}: {string.Join("; ", violations)}");

        var size = page.ViewportSize!;
        await page.SetViewportSizeAsync(360, size.Height);
        Assert.True(
            await page.EvaluateAsync<int>("document.documentElement.scrollWidth") <= 360,
            $"{page.Url} is wider than a phone."
        );
        await page.SetViewportSizeAsync(size.Width, size.Height);
    }

    private static async Task TabToAsync(this IPage page, ILocator targets)
    {
        await targets.First.WaitForAsync();
        await page.WaitForLoadStateAsync();
        for (
            var presses = 0;
            !await targets.EvaluateAllAsync<bool>("all => all.includes(document.activeElement)");
            presses++
        )
        {
            Assert.True(presses < 100, $"Tab does not reach {targets}.");
            await page.Keyboard.PressAsync("Tab");
        }
    }
}

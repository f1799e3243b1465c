using System.Collections.Concurrent;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.WebConsole;

/// <summary>One Chromium for a class of tests: the program in <c>AUCTION_TEST_BROWSER</c>, or else the first on PATH.</summary>
public sealed class Browser : IAsyncDisposable
{
    private const float TimeoutMs = 60_000;

    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

    private IPlaywright? _playwright;
    private IBrowser? _browser;

    /// <summary>Scripts that failed, and whatever the content security policy blocked.</summary>
    public ConcurrentQueue<string> Complaints { get; } = [];

    /// <summary>A window with cookies of its own, signed in by keyboard unless there is no key.</summary>
    public async Task<IPage> OpenAsync(TestNode node, string? key, BrowserNewContextOptions? options = null)
    {
        _browser ??= await LaunchAsync();
        var context = await _browser.NewContextAsync(
            new(options ?? new()) { BaseURL = node.Url.ToString(), Locale = "en-GB" }
        );
        context.SetDefaultTimeout(TimeoutMs);
        var page = await context.NewPageAsync();
        page.PageError += (_, error) => Complaints.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Text.Contains("Content Security Policy", StringComparison.Ordinal))
            {
                Complaints.Enqueue(message.Text);
            }
        };
        await page.GotoAsync("/");
        if (key is not null)
        {
            await page.TypeByKeyboardAsync("#key", key);
            await page.EnterAsync();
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
        Assertions.SetDefaultExpectTimeout(TimeoutMs);
        _playwright = await Playwright.CreateAsync();
        return await _playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = program, Args = ["--disable-gpu", "--disable-quic"] }
        );
    }
}

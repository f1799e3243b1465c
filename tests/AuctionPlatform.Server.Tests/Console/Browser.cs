using System.Collections.Concurrent;
using System.Globalization;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.WebConsole;

/// <summary>The windows of one class of tests. <c>AUCTION_TEST_LATENCY_MS</c> delays each of their requests.</summary>
public sealed class Browser(Platform platform) : IAsyncDisposable
{
    private static readonly string? Latency = Environment.GetEnvironmentVariable("AUCTION_TEST_LATENCY_MS");

    private readonly List<IBrowserContext> _windows = [];
    private string? _test;

    /// <summary>Scripts that failed, and whatever the content security policy blocked.</summary>
    public ConcurrentQueue<string> Complaints { get; } = [];

    /// <summary>A window with cookies of its own, signed in by keyboard unless there is no key.</summary>
    public async Task<IPage> OpenAsync(TestNode node, string? key, BrowserNewContextOptions? options = null)
    {
        // An earlier test's windows would go on asking their node for news.
        if (_test != TestContext.Current.Test?.UniqueID)
        {
            _test = TestContext.Current.Test?.UniqueID;
            await DisposeAsync();
        }

        var context = await (await platform.ChromiumAsync()).Browser.NewContextAsync(
            new(options ?? new()) { BaseURL = node.Url.ToString(), Locale = "en-GB" }
        );
        context.SetDefaultTimeout(Chromium.TimeoutMs);
        _windows.Add(context);
        var page = await context.NewPageAsync();
        page.PageError += (_, error) => Complaints.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Text.Contains("Content Security Policy", StringComparison.Ordinal))
            {
                Complaints.Enqueue(message.Text);
            }
        };
        if (Latency is not null)
        {
            await page.DelayRequestsAsync(int.Parse(Latency, CultureInfo.InvariantCulture));
        }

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
        await Task.WhenAll(_windows.Select(window => window.CloseAsync()));
        _windows.Clear();
    }
}

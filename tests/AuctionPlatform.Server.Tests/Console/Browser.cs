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

    /// <summary>A window with cookies of its own, signed in unless there is no key.</summary>
    /// <param name="node">Whose console it shows.</param>
    /// <param name="key">The key to sign in with.</param>
    /// <param name="options">Its size, time zone and so on.</param>
    /// <param name="at">Its first page, if not the one to which signing in leads.</param>
    public async Task<IPage> OpenAsync(
        TestNode node,
        string? key,
        BrowserNewContextOptions? options = null,
        string? at = null
    )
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

        var landing = key is null ? "/" : await SignInAsync(context, node, key);
        await page.GotoAsync(at ?? landing);
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_windows.Select(window => window.CloseAsync()));
        _windows.Clear();
    }

    /// <summary>Sends the form with no page to draw, gives the window its cookies, and returns where it leads.</summary>
    private static async Task<string> SignInAsync(IBrowserContext window, TestNode node, string key)
    {
        using var visitor = new Visitor(node.Url);
        var reply = await visitor.PostAsync("/sign-in", ("key", key));
        reply.Has(303, "");
        await window.AddCookiesAsync(
            visitor
                .Cookies.GetAllCookies()
                .Select(cookie => new Cookie
                {
                    Name = cookie.Name,
                    Value = cookie.Value,
                    Domain = node.Url.Host,
                    Path = cookie.Path,
                    HttpOnly = cookie.HttpOnly,
                    SameSite = SameSiteAttribute.Lax,
                })
        );
        return reply.Headers["Location"];
    }
}

using AuctionPlatform.Testing;
using Deque.AxeCore.Commons;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.WebConsole;

/// <summary>
/// What a person does on a page. A step that leads to another page returns once that page has loaded, so the next step
/// never acts on the old one. Steps ask the page for its state: Playwright's waits for a URL or a load look first and
/// listen afterwards, and so miss an event that comes in between.
/// </summary>
internal static class PageSteps
{
    private const string EnterLeavesThePage = """
        () => {
            const focused = document.activeElement;
            if (focused.matches("a")) return !focused.getAttribute("href").startsWith("#");
            if (!focused.form || focused.matches("textarea, [type=button], [type=file]")) return false;
            return focused.form.noValidate || focused.formNoValidate || focused.form.matches(":valid");
        }
        """;

    // Asking after each press would take longer than the presses. It errs low, and is 0 only once a target has the focus.
    private const string GuessTabs = """
        targets => {
            if (targets.includes(document.activeElement)) return 0;
            const stops = [...document.querySelectorAll("a[href], button, summary, select, textarea, input:not([type=radio])")]
                .filter(stop => !stop.disabled && stop.tabIndex >= 0 && stop.checkVisibility());
            const here = stops.indexOf(document.activeElement);
            const next = stops.findIndex((stop, place) => place > here && targets.includes(stop));
            return here < 0 || next < 0 ? 1 : next - here;
        }
        """;

    // In the page itself, as axe's own driver opens another page for each run.
    private const string FindViolations = """
        async () => (await axe.run({ resultTypes: ["violations"] })).violations
            .map(rule => `${rule.id} at ${rule.nodes.map(node => node.html).join(", ")}`)
        """;

    private static readonly string Axe =
        $"() => {{ if (!window.axe) {{ {new BundledAxeScriptProvider().GetScript()}\n}} }}";

    /// <summary>Makes every request of the page take so much longer, as on a slow line.</summary>
    public static async Task DelayRequestsAsync(this IPage page, int milliseconds)
    {
        var tools = await page.Context.NewCDPSessionAsync(page);
        await tools.SendAsync("Network.enable");
        await tools.SendAsync(
            "Network.emulateNetworkConditions",
            new()
            {
                ["offline"] = false,
                ["latency"] = milliseconds,
                ["downloadThroughput"] = -1,
                ["uploadThroughput"] = -1,
            }
        );
    }

    public static Task ShowsAsync(this IPage page, string text) =>
        Assertions.Expect(page.Locator("body")).ToContainTextAsync(text, new() { UseInnerText = true });

    /// <summary>Presses Tab until the link or button with this text has the focus, then Enter.</summary>
    public static async Task PressAsync(this IPage page, string text)
    {
        await page.TabToAsync(page.Control(text));
        await page.EnterAsync();
    }

    /// <summary>Presses Enter. If that follows a link or sends a form, waits for the next page.</summary>
    public static async Task EnterAsync(this IPage page)
    {
        if (!await page.EvaluateAsync<bool>(EnterLeavesThePage))
        {
            await page.Keyboard.PressAsync("Enter");
            return;
        }

        await page.EvaluateAsync("window.isTheOldPage = true");
        await page.Keyboard.PressAsync("Enter");
        await page.LoadedAsync();
    }

    public static async Task TypeByKeyboardAsync(this IPage page, string selector, string text)
    {
        await page.TabToAsync(page.Locator(selector));
        await page.Keyboard.PressAsync("ControlOrMeta+A");
        await page.Keyboard.InsertTextAsync(text);
    }

    public static async Task<byte[]> DownloadAsync(this IPage page, string text)
    {
        await page.TabToAsync(page.Control(text));
        var download = await page.RunAndWaitForDownloadAsync(() => page.Keyboard.PressAsync("Enter"));
        return await File.ReadAllBytesAsync(await download.PathAsync());
    }

    /// <summary>Asserts that axe finds no violation, and that nothing needs scrolling sideways on a phone.</summary>
    public static async Task IsUsableAsync(this IPage page)
    {
        await page.LoadedAsync();
        await page.EvaluateAsync(Axe);
        var violations = await page.EvaluateAsync<string[]>(FindViolations);
        Assert.True(violations.Length == 0, $"{page.Url}: {string.Join("; ", violations)}");

        var size = page.ViewportSize!;
        await page.SetViewportSizeAsync(360, size.Height);
        Assert.True(
            await page.EvaluateAsync<int>("document.documentElement.scrollWidth") <= 360,
            $"{page.Url} is wider than a phone."
        );
        await page.SetViewportSizeAsync(size.Width, size.Height);
    }

    private static ILocator Control(this IPage page, string text) =>
        page.Locator($":is(a, button, summary):text-is('{text}'), a:has(> :text-is('{text}'))");

    private static Task LoadedAsync(this IPage page) =>
        Wait.UntilAsync($"the page at or after {page.Url} has loaded", async () =>
        {
            try
            {
                return await page.EvaluateAsync<bool>("!window.isTheOldPage && document.readyState === 'complete'");
            }
            catch (PlaywrightException) when (!page.IsClosed)
            {
                // The old page went while it was being asked.
                return false;
            }
        });

    private static async Task TabToAsync(this IPage page, ILocator targets)
    {
        await targets.First.WaitForAsync();
        await page.LoadedAsync();
        var presses = 0;
        while (await targets.EvaluateAllAsync<int>(GuessTabs) is > 0 and var guess)
        {
            Assert.True(presses < 100, $"Tab does not reach {targets}.");
            for (var press = 0; press < guess; press++)
            {
                await page.Keyboard.PressAsync("Tab");
            }

            presses += guess;
        }
    }
}

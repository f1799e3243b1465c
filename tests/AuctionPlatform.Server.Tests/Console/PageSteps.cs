using AuctionPlatform.Testing;
using Deque.AxeCore.Commons;
using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.WebConsole;

/// <summary>
/// What a person does on a page. A step that leads to another page returns once that page has loaded, so the next step
/// never acts on the old one. Steps ask the page for its state: Playwright's waits for a URL or a load look first and
/// listen afterwards, and so miss an event that comes in between. They ask in plain scripts, since a locator
/// first compiles a large script of Playwright's in each new page.
/// </summary>
internal static class PageSteps
{
    private const string HasLoaded = "(!window.isTheOldPage && document.readyState === 'complete')";

    private const string MarkIfEnterLeaves = """
        () => {
            const leaves = focused => {
                if (focused.matches("a")) return !focused.getAttribute("href").startsWith("#");
                if (!focused.form || focused.matches("textarea, [type=button], [type=file]")) return false;
                return focused.form.noValidate || focused.formNoValidate || focused.form.matches(":valid");
            };
            return (window.isTheOldPage = leaves(document.activeElement));
        }
        """;

    private const string HasText = """
        text => {
            const plain = words => words.replace(/\s+/g, " ").trim();
            return plain(document.body?.innerText ?? "").includes(plain(text));
        }
        """;

    // Asking after each press would take longer than the presses. It errs low, and is 0 only once a target has the
    // focus. It is -1 until the page has loaded and shows a target.
    private const string GuessTabs = $$"""
        ({ selector, text }) => {
            const says = element => [...element.childNodes]
                .some(part => part.nodeType === Node.TEXT_NODE && part.data.replace(/\s+/g, " ").trim() === text);
            const targets = [...document.querySelectorAll(selector)]
                .filter(target => !text || says(target) || (target.matches("a") && [...target.children].some(says)));
            if (!{{HasLoaded}} || !targets.some(target => target.checkVisibility())) return -1;
            if (targets.includes(document.activeElement)) return 0;
            const stops = [...document.querySelectorAll("a[href], button, summary, select, textarea, input:not([type=radio])")]
                .filter(stop => !stop.disabled && stop.tabIndex >= 0 && stop.checkVisibility());
            const here = stops.indexOf(document.activeElement);
            const next = stops.findIndex((stop, place) => place > here && targets.includes(stop));
            return here < 0 || next < 0 ? 1 : next - here;
        }
        """;

    private const string Controls = "a, button, summary";

    // In the page itself, as axe's own driver opens another page for each run.
    private const string FindViolations = """
        async () => (await axe.run({ resultTypes: ["violations"] })).violations
            .map(rule => `${rule.id} at ${rule.nodes.map(node => node.html).join(", ")}`)
        """;

    private static readonly string Axe = $"if (!window.axe) {{ {new BundledAxeScriptProvider().GetScript()}\n}} 0";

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

    public static async Task ShowsAsync(this IPage page, string text)
    {
        try
        {
            await page.UntilAsync<bool>("the page has the text", HasText, text, isThere => isThere);
        }
        catch (TimeoutException)
        {
            Assert.Fail($"No '{text}' at {page.Url}, which shows:\n{await page.InnerTextAsync("body")}");
        }
    }

    /// <summary>Leaves a live page for an address. As its round changes, such a page may set off by itself just then.</summary>
    public static async Task VisitAsync(this IPage page, string address)
    {
        try
        {
            await page.GotoAsync(address);
        }
        catch (PlaywrightException failure) when (WasOvertaken(failure))
        {
            await page.GotoAsync(address);
        }

        static bool WasOvertaken(PlaywrightException failure) =>
            failure.Message.Contains("net::ERR_ABORTED", StringComparison.Ordinal)
            || failure.Message.Contains("interrupted by another navigation", StringComparison.Ordinal);
    }

    public static async Task SignInByKeyboardAsync(this IPage page, string key)
    {
        await page.TypeByKeyboardAsync("#key", key);
        await page.EnterAsync();
        await page.ShowsAsync("Sign out");
    }

    /// <summary>Presses Tab until the link or button with this text has the focus, then Enter.</summary>
    public static async Task PressAsync(this IPage page, string text)
    {
        await page.TabToAsync(Controls, text);
        await page.EnterAsync();
    }

    /// <summary>Presses Enter. If that follows a link or sends a form, waits for the next page.</summary>
    public static async Task EnterAsync(this IPage page)
    {
        var leaves = await page.EvaluateAsync<bool>(MarkIfEnterLeaves);
        await page.Keyboard.PressAsync("Enter");
        if (leaves)
        {
            await page.LoadedAsync();
        }
    }

    public static async Task TypeByKeyboardAsync(this IPage page, string selector, string text)
    {
        await page.TabToAsync(selector);
        await page.Keyboard.PressAsync("ControlOrMeta+A");
        await page.Keyboard.InsertTextAsync(text);
    }

    public static async Task<byte[]> DownloadAsync(this IPage page, string text)
    {
        await page.TabToAsync(Controls, text);
        var download = await page.RunAndWaitForDownloadAsync(() => page.Keyboard.PressAsync("Enter"));
        return await File.ReadAllBytesAsync(await download.PathAsync());
    }

    /// <summary>Asserts that axe finds no violation, and that nothing needs scrolling sideways on a phone.</summary>
    public static async Task IsUsableAsync(this IPage page)
    {
        await page.LoadedAsync();
        await page.LoadAxeAsync();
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

    // Chromium keeps a script compiled from page to page, but not one that Playwright passes to eval.
    private static async Task LoadAxeAsync(this IPage page)
    {
        var tools = await page.Context.NewCDPSessionAsync(page);
        await tools.SendAsync("Runtime.evaluate", new() { ["expression"] = Axe });
        await tools.DetachAsync();
    }

    private static Task<bool> LoadedAsync(this IPage page) =>
        page.UntilAsync<bool>($"the page at or after {page.Url} has loaded", HasLoaded, null, hasLoaded => hasLoaded);

    private static async Task TabToAsync(this IPage page, string selector, string? text = null)
    {
        var target = text ?? selector;
        var presses = 0;
        while (await GuessAsync() is > 0 and var guess)
        {
            Assert.True(presses < 100, $"Tab does not reach '{target}'.");
            for (var press = 0; press < guess; press++)
            {
                await page.Keyboard.PressAsync("Tab");
            }

            presses += guess;
        }

        Task<int> GuessAsync() =>
            page.UntilAsync<int>($"{page.Url} shows '{target}'", GuessTabs, new { selector, text }, tabs => tabs >= 0);
    }

    /// <summary>Runs a script in the page, or in those that follow it, until its answer is good.</summary>
    private static async Task<T> UntilAsync<T>(
        this IPage page,
        string what,
        string script,
        object? argument,
        Func<T, bool> isGood
    )
        where T : struct
    {
        T answer = default;
        await Wait.UntilAsync(what, async () =>
        {
            try
            {
                answer = await page.EvaluateAsync<T>(script, argument);
                return isGood(answer);
            }
            catch (PlaywrightException) when (!page.IsClosed)
            {
                // The old page went while it was being asked.
                return false;
            }
        });
        return answer;
    }
}

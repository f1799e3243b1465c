using Microsoft.Playwright;

namespace AuctionPlatform.Server.Tests.WebConsole;

/// <summary>Pictures of pages, wide and on a phone, in the folder that <c>AUCTION_TEST_SCREENSHOTS</c> names.</summary>
internal static class Screenshots
{
    public const int PhoneWidth = 390;

    private const int DeskWidth = 1100;

    /// <summary>Asserts that the page is usable, and keeps its pictures if they are wanted.</summary>
    public static async Task LookAsync(this IPage page, string name)
    {
        await page.IsUsableAsync();
        if (Environment.GetEnvironmentVariable("AUCTION_TEST_SCREENSHOTS") is not { Length: > 0 } folder)
        {
            return;
        }

        var size = page.ViewportSize!;
        foreach (var width in (int[])[DeskWidth, PhoneWidth])
        {
            await page.SetViewportSizeAsync(width, size.Height);
            await page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}-{width}.png"), FullPage = true });
        }

        await page.SetViewportSizeAsync(size.Width, size.Height);
    }
}

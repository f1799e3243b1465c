using AuctionPlatform.Domain;

namespace AuctionPlatform.Cli;

internal static class Pages
{
    /// <summary>Every item of a list. A page is fetched only once the one before it has been used.</summary>
    /// <param name="read">Fetches the page after a cursor, or the first for null.</param>
    public static async IAsyncEnumerable<T> ItemsAsync<T>(Func<string?, Task<Page<T>>> read)
    {
        string? after = null;
        do
        {
            var page = await read(after);
            foreach (var item in page.Items)
            {
                yield return item;
            }

            after = page.Next;
        } while (after is not null);
    }
}

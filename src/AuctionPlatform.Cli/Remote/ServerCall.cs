using System.CommandLine;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;

namespace AuctionPlatform.Cli;

/// <summary>One run of a command that calls a node.</summary>
internal sealed record ServerCall(
    ParseResult Parsed,
    AuctionClient Client,
    Uri Url,
    bool WantsJson,
    CancellationToken Cancel
)
{
    public const string StaleNote = "The node's lists are catching up, so the latest changes may be missing.";

    public bool HasKey { get; init; } = true;

    public Shell Shell => Shell.Of(Parsed);

    public T Get<T>(Argument<T> argument) => Parsed.GetValue(argument)!;

    public T? Get<T>(Option<T> option) => Parsed.GetValue(option);

    /// <summary>
    /// Prints the value as JSON if that was asked for, and otherwise the text, which must be harmless.
    /// </summary>
    public void Print<T>(T value, Func<string> text) =>
        Shell.Output.WriteLine(WantsJson ? JsonText.Of(value, Shell.OutputIsTerminal) : text());

    /// <summary>Writes the sentence to standard error, if there is one.</summary>
    public void Note(string? sentence)
    {
        if (sentence is not null)
        {
            Shell.Report($"Note: {sentence}");
        }
    }

    /// <summary>The reply to a call that the command can do without, or null if it failed.</summary>
    public async Task<T?> TryAsync<T>(Task<T> reply)
        where T : class
    {
        try
        {
            return await reply;
        }
        catch (Exception failure)
            when (failure is AuctionApiException or HttpRequestException or OperationCanceledException)
        {
            Cancel.ThrowIfCancellationRequested();
            return null;
        }
    }

    public async Task<T> WaitAsync<T>(string label, Task<T> reply)
    {
        using var progress = new ProgressLine(Shell, label);
        return await reply;
    }

    /// <summary>A list's pages as one, up to <c>--limit</c> items.</summary>
    public async Task<Page<T>> ReadAllAsync<T>(PageFlags paging, Func<string?, int, Task<Page<T>>> read)
    {
        var limit = Get(paging.Limit) ?? int.MaxValue;
        var items = new List<T>();
        var next = Get(paging.After);
        var stale = false;
        using var progress = new ProgressLine(Shell, "Reading");
        do
        {
            var page = await read(next, Math.Min(limit - items.Count, ApiLimits.PageItems));
            items.AddRange(page.Items);
            progress.Advance(page.Items.Count);
            next = page.Next;
            stale |= page.Stale;
        } while (next is not null && items.Count < limit);

        if (stale)
        {
            progress.Report(StaleNote);
        }

        if (next is not null && !WantsJson)
        {
            progress.Report($"There may be more. Go on with --after {next}");
        }

        return new Page<T>(items, next) { Stale = stale };
    }
}

internal sealed class PageFlags
{
    public Option<int?> Limit { get; } = Flags.Count("--limit", "The most items to list. The default is all.");

    public Option<string?> After { get; } =
        Flags.Text("--after", "cursor", "Where an earlier list with --limit stopped.");
}

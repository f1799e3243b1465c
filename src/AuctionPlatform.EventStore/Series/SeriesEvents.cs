using AuctionPlatform.EventStore.Events;

namespace AuctionPlatform.EventStore.Series;

/// <summary>A row of a series' log or of its draws.</summary>
public abstract class SeriesEvent : StoredEvent
{
    /// <summary>What must hold for its commit to be stored. The commit's last event has it.</summary>
    internal SeriesFence? Fence { get; set; }
}

/// <summary>An entry of a series' log.</summary>
public sealed class SeriesEntered : SeriesEvent
{
    internal const string Name = "series_entered";

    public override string Type => Name;
}

/// <summary>An entry whose sealed part also sums up the log so far. The first entry is one.</summary>
public sealed class SeriesSummed : SeriesEvent
{
    internal const string Name = "series_summed";

    public override string Type => Name;
}

/// <summary>A batch of draws.</summary>
public sealed class DrawsStored : SeriesEvent
{
    public override string Type => "draws_stored";
}

/// <summary>
/// A write to either stream of a series needs both to be as its writer knows them. So a draw never rests on a bid that
/// a rival writer has replaced, and no entry slips in behind a draw that came after it.
/// </summary>
internal sealed record SeriesFence(string Series, int LogSize, int Batches)
{
    /// <summary>The streams of the ids that callers gave their draws. None may exist, and each is taken for good.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];

    /// <summary>A scheduled round, which is stored with the entry that opens it or not at all.</summary>
    public StreamWrite? Round { get; init; }
}

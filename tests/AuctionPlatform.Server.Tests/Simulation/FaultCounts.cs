namespace AuctionPlatform.Server.Tests.Simulation;

/// <summary>How many faults of each kind have been struck.</summary>
internal sealed class FaultCounts
{
    private readonly SortedDictionary<string, int> _byKind = [];

    public int Total => _byKind.Values.Sum();

    public IReadOnlyCollection<int> ByKind => _byKind.Values;

    public void Add(string kind) => _byKind[kind] = _byKind.GetValueOrDefault(kind) + 1;

    public override string ToString() =>
        $"{Total} faults: {string.Join(", ", _byKind.Select(kind => $"{kind.Value} {kind.Key}"))}";
}

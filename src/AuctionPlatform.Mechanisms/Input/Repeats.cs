namespace AuctionPlatform.Mechanisms;

internal sealed class Repeats(int capacity)
{
    private readonly HashSet<string> _seen = new(capacity);
    private int _first = -1;

    public void Add(string name) => _first = _seen.Add(name) || _first >= 0 ? _first : _seen.Count;

    public string? First(Func<int, string> nameAt) => _first < 0 ? null : nameAt(_first);
}

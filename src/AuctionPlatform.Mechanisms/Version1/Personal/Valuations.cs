using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>
/// The bidders' own weights as a sparse table. An entry is one bidder's positive weight for one good;
/// a bidder's entries are adjacent, in the order of the goods.
/// </summary>
internal sealed class Valuations<T>
    where T : struct, IBinaryInteger<T>
{
    private readonly int[] _starts;
    private readonly int[] _byGood;
    private readonly int[] _goodStarts;

    public Valuations(int goods, int[] starts, int[] goodOf, T[] weights)
    {
        Goods = goods;
        _starts = starts;
        GoodOf = goodOf;
        Weights = weights;
        Logs = Array.ConvertAll(weights, Logarithm.Below);
        BidderOf = new int[weights.Length];
        for (var bidder = 0; bidder < Bidders; bidder++)
        {
            BidderOf.AsSpan(First(bidder)..End(bidder)).Fill(bidder);
        }

        _byGood = new int[weights.Length];
        _goodStarts = new int[goods + 1];
        Array.ForEach(goodOf, good => _goodStarts[good]++);
        for (var good = 1; good <= goods; good++)
        {
            _goodStarts[good] += _goodStarts[good - 1];
        }

        for (var entry = weights.Length - 1; entry >= 0; entry--)
        {
            _byGood[--_goodStarts[goodOf[entry]]] = entry;
        }
    }

    public int Goods { get; }

    public int Bidders => _starts.Length - 1;

    public int[] GoodOf { get; }

    public int[] BidderOf { get; }

    public T[] Weights { get; }

    public long[] Logs { get; }

    public int First(int bidder) => _starts[bidder];

    public int End(int bidder) => _starts[bidder + 1];

    public ReadOnlySpan<int> EntriesFor(int good) => _byGood.AsSpan(_goodStarts[good].._goodStarts[good + 1]);
}

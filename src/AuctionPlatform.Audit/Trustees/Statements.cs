using System.Text;

namespace AuctionPlatform.Audit;

/// <summary>
/// The three things that a trustee signs. Each has a first line of its own, so none can pose as another.
/// </summary>
internal static class Statements
{
    /// <summary>
    /// "This is the largest ledger that I have seen, and it extends all the others": C2SP tlog-cosignature.
    /// </summary>
    public static byte[] Cosignature(string body, long unixSeconds) =>
        Encoding.UTF8.GetBytes(FormattableString.Invariant($"cosignature/v1\ntime {unixSeconds}\n{body}"));

    /// <summary>"I open this closing and no other, and my shares of the bids at these indexes are bad."</summary>
    public static byte[] Release(string body, IEnumerable<int> complaints) =>
        Encoding.UTF8.GetBytes($"auction-release/1\n{body}{string.Join(' ', complaints)}\n");

    /// <summary>"I verified the full bundle of this log."</summary>
    public static byte[] Confirmation(string body) => Encoding.UTF8.GetBytes($"auction-confirmation/1\n{body}");

    /// <summary>The signed text of a note: all before its blank line.</summary>
    public static string BodyOf(string note) => note[..(note.LastIndexOf("\n\n", StringComparison.Ordinal) + 1)];
}

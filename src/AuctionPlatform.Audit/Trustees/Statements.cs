using System.Text;

namespace AuctionPlatform.Audit;

/// <summary>
/// The things that a trustee signs. Each has a first line of its own, so none can pose as another.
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

    /// <summary>"I open this closing and no other, and hand over my round key."</summary>
    public static byte[] KeyRelease(string body) => Encoding.UTF8.GetBytes($"auction-release/2\n{body}");

    /// <summary>"I approve no other first entry for this round of this log, and my shares go to this key."</summary>
    public static byte[] Approval(string origin, ReadOnlySpan<byte> openedHash, string roundKey) =>
        Encoding.UTF8.GetBytes($"auction-approval/1\n{origin}\n{Convert.ToBase64String(openedHash)}\n{roundKey}\n");

    /// <summary>"I approve this proposal to amend these terms, and release nothing before its deadline."</summary>
    public static byte[] Amendment(string origin, string digest, ReadOnlySpan<byte> proposedHash) =>
        Encoding.UTF8.GetBytes($"auction-amendment/1\n{origin}\n{digest}\n{Convert.ToBase64String(proposedHash)}\n");

    /// <summary>"I verified the full bundle of this log."</summary>
    public static byte[] Confirmation(string body) => Encoding.UTF8.GetBytes($"auction-confirmation/1\n{body}");

    /// <summary>The first line of a round's checkpoint: the log's name and the round's id.</summary>
    public static string OriginOf(string note) => note[..note.IndexOf('\n', StringComparison.Ordinal)];

    /// <summary>The signed text of a note: all before its blank line.</summary>
    public static string BodyOf(string note) => note[..(note.LastIndexOf("\n\n", StringComparison.Ordinal) + 1)];
}

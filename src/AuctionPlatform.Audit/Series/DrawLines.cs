using System.Buffers.Binary;
using System.Text;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// The draws of one batch: for each, a line with its entry and a line with its figures. A draw's leaf is its entry, a
/// line feed, and the commitment to its figures. So a candidate can be shown the leaf, and learns no rival's payment.
/// </summary>
internal sealed class DrawLines
{
    private const byte LineEnd = (byte)'\n';

    private readonly List<ReadOnlyMemory<byte>> _lines = [];
    private readonly byte[] _seed;

    /// <summary>Splits the text. What follows the last line feed is left out.</summary>
    /// <param name="text">The lines, in UTF-8.</param>
    /// <param name="seed">Salt n is the SHA-256 of this and of n, as four bytes with the highest first.</param>
    public DrawLines(ReadOnlyMemory<byte> text, byte[] seed)
    {
        Text = text;
        _seed = seed;
        var rest = text;
        while (rest.Span.IndexOf(LineEnd) is >= 0 and var end)
        {
            _lines.Add(rest[..end]);
            rest = rest[(end + 1)..];
        }
    }

    /// <summary>All of the lines.</summary>
    public ReadOnlyMemory<byte> Text { get; }

    /// <summary>How many draws there are.</summary>
    public int Count => _lines.Count / 2;

    /// <summary>The exact text of a draw's entry.</summary>
    public ReadOnlySpan<byte> EntryTextAt(int place) => _lines[2 * place].Span;

    /// <summary>What was asked of a draw.</summary>
    /// <exception cref="InvalidAuctionException">The line is no entry.</exception>
    public DrawEntry EntryAt(int place) => AuctionJson.Read<DrawEntry>(EntryTextAt(place));

    /// <summary>What it was answered with.</summary>
    /// <exception cref="InvalidAuctionException">The line has no figures.</exception>
    public DrawFigures FiguresAt(int place) => AuctionJson.Read<DrawFigures>(FiguresTextAt(place));

    /// <summary>The Merkle root of the leaves, in base64.</summary>
    public string Root() => Convert.ToBase64String(Tree().RootAt(Count));

    /// <summary>The way from one draw to that root. Its figures have every winner's money, so they are only for staff.</summary>
    public DrawProof Prove(string batch, int place, bool opensFigures)
    {
        var proof = new DrawProof(
            batch,
            place,
            Encoding.UTF8.GetString(EntryTextAt(place)),
            CommitmentAt(place),
            Tree().InclusionProof(place, Count)
        );
        return opensFigures
            ? proof with
            {
                Figures = Encoding.UTF8.GetString(FiguresTextAt(place)),
                Salt = Convert.ToBase64String(SaltAt(place)),
            }
            : proof;
    }

    internal static byte[] LeafOf(ReadOnlySpan<byte> entry, string commitment) =>
        [.. entry, LineEnd, .. Encoding.UTF8.GetBytes(commitment)];

    private MerkleTree Tree()
    {
        var tree = new MerkleTree();
        for (var place = 0; place < Count; place++)
        {
            tree.Append(LeafOf(EntryTextAt(place), CommitmentAt(place)));
        }

        return tree;
    }

    private ReadOnlySpan<byte> FiguresTextAt(int place) => _lines[(2 * place) + 1].Span;

    private string CommitmentAt(int place) => QuickSha256.Base64(SaltAt(place), FiguresTextAt(place));

    private byte[] SaltAt(int place)
    {
        Span<byte> number = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(number, place);
        var salt = new byte[Commitment.SaltBytes];
        QuickSha256.Hash(_seed, number, salt);
        return salt;
    }
}

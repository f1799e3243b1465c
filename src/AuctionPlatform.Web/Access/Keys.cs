using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;

namespace AuctionPlatform.Web.Access;

/// <summary>A bidder's or auditor's key is <c>role.id.secret</c>, so that it names the grain that can judge it.</summary>
internal static class Keys
{
    public const int SecretBytes = 32;

    public static string Make(Role role, string id, byte[] secret) =>
        $"{Account.Noun(role)}.{id}.{Base64Url.EncodeToString(secret)}";

    /// <summary>The secret is 256 random bits, so a plain hash is as good as a slow one.</summary>
    public static string Hash(string key) => Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    public static (Role Role, string Id)? OwnerOf(string key)
    {
        var (first, last) = (key.IndexOf('.', StringComparison.Ordinal), key.LastIndexOf('.'));
        if (first == last || !Ids.IsValid(key.AsSpan((first + 1)..last)))
        {
            return null;
        }

        return key.AsSpan(..first) switch
        {
            "bidder" => (Role.Bidder, key[(first + 1)..last]),
            "auditor" => (Role.Auditor, key[(first + 1)..last]),
            _ => null,
        };
    }
}

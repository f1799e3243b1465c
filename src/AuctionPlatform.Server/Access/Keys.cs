using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Domain.Proofs;

namespace AuctionPlatform.Server.Access;

/// <summary>
/// An account's key is <c>role.id.secret</c>, so that it names the grain that can judge it.
/// An invitation is the same after <c>invitation.</c>, which no key starts with.
/// </summary>
internal static class Keys
{
    private const int SecretBytes = 32;
    private const string InvitationPrefix = "invitation.";

    public static byte[] RandomSecret() => RandomNumberGenerator.GetBytes(SecretBytes);

    public static string Make(Role role, string id, byte[] secret) =>
        $"{Account.Noun(role)}.{id}.{Base64Url.EncodeToString(secret)}";

    // In hex, since a mail program leaves a '-' or '_' at the end of a link out of it.
    public static string MakeInvitation(Role role, string id, byte[] secret) =>
        $"{InvitationPrefix}{Account.Noun(role)}.{id}.{Convert.ToHexStringLower(secret)}";

    /// <summary>The secret is 256 random bits, so a plain hash is as good as a slow one.</summary>
    public static string Hash(string key) => QuickSha256.Base64(Encoding.UTF8.GetBytes(key), []);

    public static (Role Role, string Id)? OwnerOf(string key)
    {
        var (first, last) = (key.IndexOf('.', StringComparison.Ordinal), key.LastIndexOf('.'));
        if (first == last || !Ids.IsValid(key.AsSpan((first + 1)..last)))
        {
            return null;
        }

        return Account.RoleNamed(key.AsSpan(..first)) is { } role ? (role, key[(first + 1)..last]) : null;
    }

    public static (Role Role, string Id)? OwnerOfInvitation(string invitation) =>
        invitation.StartsWith(InvitationPrefix, StringComparison.Ordinal)
            ? OwnerOf(invitation[InvitationPrefix.Length..])
            : null;
}

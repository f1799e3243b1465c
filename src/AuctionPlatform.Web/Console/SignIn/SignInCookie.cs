using System.Security.Cryptography;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server;
using Microsoft.AspNetCore.DataProtection;

namespace AuctionPlatform.Web.WebConsole.SignIn;

/// <summary>
/// Holds the visitor's own key, encrypted. There is no session to end: the key is judged again on every request.
/// </summary>
internal sealed class SignInCookie(IDataProtectionProvider protection, NodeSettings settings)
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

    private readonly ITimeLimitedDataProtector _protector = protection
        .CreateProtector("sign-in")
        .ToTimeLimitedDataProtector();
    private readonly string _name = NameFor("key", settings.MasterKey);

    /// <summary>Browsers share cookies between the ports of a host, so each installation names its own.</summary>
    public static string NameFor(string use, MasterKey masterKey) =>
        $"auction-{use}-{Convert.ToHexStringLower(masterKey.Derive("console/cookie-name"), 0, 4)}";

    public string? Read(HttpContext context)
    {
        try
        {
            return context.Request.Cookies[_name] is { } value ? _protector.Unprotect(value) : null;
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    public void Write(HttpContext context, string key) =>
        context.Response.Cookies.Append(_name, _protector.Protect(key, Lifetime), Options(context));

    public void Delete(HttpContext context) => context.Response.Cookies.Delete(_name, Options(context));

    private static CookieOptions Options(HttpContext context) =>
        new()
        {
            HttpOnly = true,
            SameSite = SameSiteMode.Lax,
            Secure = context.Request.IsHttps,
        };
}

.* Copied by the card and printer macros: checks the keywords that they
.* share, and adds letters 4 and 5 to the standard name in &MODULE.
         IJCHECK RECFORM,&RECFORM,FIXUNB,VARUNB,UNDEF
         IJCHECK CTLCHR,&CTLCHR,ASA,YES,NO
         IJCHECK CONTROL,&CONTROL,YES,NO
         IJCHECK WORKA,&WORKA,YES,NO
&ASA     SETB  ('&CTLCHR' EQ 'ASA')
&CODES   SETB  ('&CTLCHR' EQ 'YES')
&CNTRL   SETB  ('&CONTROL' EQ 'YES' AND NOT &ASA AND NOT &CODES)
&WORK    SETB  ('&WORKA' EQ 'YES')
&TWO     SETB  ('&IOAREA2' NE '')
&MODULE  SETC  '&MODULE'.'&RECFORM.F'(1,1)
&MODULE  SETC  '&MODULE'.'ZAYC'(1+&ASA+2*&CODES+3*&CNTRL,1)
